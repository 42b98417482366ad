package dev.backchain.cluster;

import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An operation that is under way. A node starts operations in the order given, and many may be under way at once.
 *
 * <p>If the result is a handle, it holds its object from the moment that the operation ends: wait for it, and close it.
 * Under the simulator nothing happens until some thread waits.
 *
 * @param <T> the result; {@link Void} if there is none
 */
public final class Pending<T extends @Nullable Object> {
    private final Client client;
    private final Batch batch;
    private final Function<Batch, T> reader;
    private @Nullable Result<T> result;

    private record Result<T extends @Nullable Object>(T value) {}

    Pending(Client client, Batch batch, Function<Batch, T> reader) {
        this.client = client;
        this.batch = batch;
        this.reader = reader;
    }

    static Pending<@Nullable Void> withoutResult(Client client, Batch batch) {
        return new Pending<@Nullable Void>(client, batch, done -> null);
    }

    /**
     * Waits for the operation to end, and returns its result; the same one each time.
     *
     * @throws OperationException if it failed
     */
    public T await() {
        Status status = Edge.call(() -> client.await(batch)).status(0);
        if (status != Status.OK) {
            throw OperationException.of(status, batch.value(0));
        }
        synchronized (this) {
            if (result == null) {
                result = new Result<>(reader.apply(batch));
            }
            return result.value();
        }
    }

    /** For a blocking call. Nobody has this object if the wait is interrupted, so nobody could close its handle. */
    T awaitOrAbandon() {
        try {
            return await();
        } catch (IllegalStateException e) {
            client.abandon(batch);
            throw e;
        }
    }

    /** Internal, and may change in any release: runs the one listener when the operation ends. It must not wait. */
    public void whenDone(Runnable listener) {
        client.whenDone(batch, listener);
    }

    /** Whether {@link #await} would return or throw at once. */
    public boolean isDone() {
        return client.isDone(batch);
    }
}
