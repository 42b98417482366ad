package dev.backchain.runtime.client;

import dev.backchain.runtime.host.ProgramThread;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A spawned thread, and how it ended. Read its outcome only after waiting for {@link #end()}. */
public final class Spawned {
    final ProgramThread thread;
    private final Batch end = Batch.withoutOperations();
    private final Callable<?> body;
    private @Nullable Object result;
    private @Nullable Throwable thrown;
    private volatile boolean outcomeTaken;

    /** {@code newThread} is given this object before it is complete, and must not start the thread. */
    Spawned(Callable<?> body, Function<Spawned, ProgramThread> newThread) {
        this.body = body;
        this.thread = newThread.apply(this);
    }

    public String name() {
        return thread.getName();
    }

    /** Ends when the thread does. Abandoning it ends the thread. */
    public Batch end() {
        return end;
    }

    public boolean hasEnded() {
        return end.over;
    }

    public @Nullable Object result() {
        return result;
    }

    /** What the thread threw, if anything. */
    public @Nullable Throwable thrown() {
        return thrown;
    }

    /** The program has seen the outcome, so an exception is now its own business. */
    public void markOutcomeTaken() {
        outcomeTaken = true;
    }

    boolean hasUnseenFailure() {
        return thrown != null && !outcomeTaken && !end.isAbandoned();
    }

    void runBody() {
        try {
            ProgramThread.checkNotEnding();
            result = body.call();
        } catch (Throwable failure) {
            // A thread that is being ended is expected to throw.
            thrown = thread.isEnding() ? null : failure;
        }
    }
}
