package dev.backchain.cluster;

import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Spawned;
import dev.backchain.text.Durations;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The end of a spawned thread, as its {@link Pending} gives it. */
record ThreadOutcome(Spawned thread) implements Awaited {
    /** Returns what the thread returned, or throws what it threw. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"}) // it is the result of a Callable<T>
    <T extends @Nullable Object> T take() {
        thread.markOutcomeTaken();
        Throwable thrown = thread.thrown();
        if (thrown instanceof RuntimeException unchecked) {
            throw unchecked;
        }
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown != null) {
            throw new CompletionException(thrown);
        }
        return (T) thread.result();
    }

    @Override
    public RuntimeException failure(Status status, long value, Client client) {
        return OperationException.of(status);
    }

    @Override
    public OperationException timedOut(Duration limit, Client client, Batch batch) {
        return new OperationException(
                OperationException.Kind.TIMED_OUT, thread.name() + " did not end within " + Durations.format(limit));
    }

    @Override
    public CancellationException cancelled() {
        return new CancellationException(thread.name() + " has been cancelled");
    }

    @Override
    public String describeWait() {
        return "for " + thread.name();
    }
}
