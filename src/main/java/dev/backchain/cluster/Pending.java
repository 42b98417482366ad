package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.host.ProgramThread;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * An operation that is under way, or a {@linkplain Cluster#spawn spawned thread}. A node starts operations in the order given, and many may be under way at once.
 *
 * <p>If the result is a handle, it holds its object from the moment that the operation ends: wait for it and close it,
 * or {@link #cancel} the operation.
 * Under the simulator nothing happens until some thread waits.
 *
 * @param <T> the result; {@link Void} if there is none
 */
public final class Pending<T extends @Nullable Object> {
    /** More than any name has characters, so only a large read or write waits for room before it is sent. */
    private static final int MANY_BYTES = 2 * Limits.MAX_NAME_CHARS;

    private final Client client;
    private final Batch batch;
    private final Awaited description;
    private final BiFunction<Client, Batch, T> reader;
    private @Nullable Result<T> result;

    /** Whether {@link #await} or a future has given the outcome to somebody. */
    private boolean delivered;

    private record Result<T extends @Nullable Object>(T value) {}

    /** Whoever ends it before the operation does gives the operation up, before anything that depends on it runs. */
    private final class OperationFuture extends CompletableFuture<T> {
        private final AtomicBoolean claimed = new AtomicBoolean();

        @Override
        public boolean cancel(boolean mayInterruptIfRunning) {
            return claimToGiveUp() ? super.cancel(mayInterruptIfRunning) : isCancelled();
        }

        @Override
        public boolean complete(T value) {
            return claimToGiveUp() && super.complete(value);
        }

        @Override
        public boolean completeExceptionally(Throwable failure) {
            return claimToGiveUp() && super.completeExceptionally(failure);
        }

        void deliver() {
            if (!claimed.compareAndSet(false, true)) {
                return;
            }
            try {
                super.complete(Pending.this.isDone() ? outcome() : await());
            } catch (RuntimeException | Error e) {
                super.completeExceptionally(e);
            }
        }

        private boolean claimToGiveUp() {
            boolean isFirst = claimed.compareAndSet(false, true);
            if (isFirst) {
                Pending.this.cancel();
            }
            return isFirst;
        }
    }

    Pending(Client client, Batch batch, Awaited description, BiFunction<Client, Batch, T> reader) {
        this.description = description;
        this.client = client;
        this.batch = batch;
        this.reader = reader;
    }

    /** Reads the result of an operation that has none. */
    static @Nullable Void noResult(Client client, Batch batch) {
        return null;
    }

    /** Reads a result that is a number. */
    static long valueOf(Client client, Batch batch) {
        return batch.results().value(0);
    }

    /**
     * Sends one operation.
     *
     * @param peer the node that it needs besides the acting one
     * @param checkHandles throws if a handle of the operation has been closed meanwhile, since its number may then be another's
     */
    static <T extends @Nullable Object> Pending<T> start(
            Client client,
            OperationDescription description,
            int peer,
            Runnable checkHandles,
            BiFunction<Client, Batch, T> reader) {
        Batch batch = client.batch(1);
        batch.add(description.life(), description.operation());
        client.calls().note(batch, description::describeCall);
        ExceptionTranslator.run(() -> client.run(() -> {
            if (description.operation().payloadBytes() > MANY_BYTES) {
                client.awaitRoomForBytes();
            }
            checkHandles.run();
            client.send(batch, peer);
        }));
        return new Pending<>(client, batch, description, reader);
    }

    /**
     * Waits for the operation to end, and returns its result; the same one each time.
     *
     * @throws OperationException if it failed
     * @throws CancellationException if it has been cancelled
     */
    public T await() {
        ProgramThread spawned =
                batch.hasNoDeadline() && Thread.currentThread() instanceof ProgramThread thread ? thread : null;
        if (spawned != null) {
            spawned.setEndlessWait(description::describeWait);
        }
        try {
            ExceptionTranslator.call(() -> client.await(batch));
        } finally {
            if (spawned != null) {
                spawned.setEndlessWait(null);
            }
        }
        return outcome();
    }

    /**
     * Like {@link #await()}, for at most this long; in virtual time under the simulator. If the time runs out the
     * operation goes on, and may be waited for again.
     *
     * @throws OperationException if it failed, or with the kind {@code TIMED_OUT} if it has not ended
     */
    public T await(Duration limit) {
        Duration time = limit.isNegative()
                ? Duration.ZERO
                : limit.compareTo(Limits.MAX_DURATION) > 0 ? Limits.MAX_DURATION : limit;
        if (!ExceptionTranslator.call(() -> client.await(batch, time.toNanos()))) {
            throw description.timedOut(time, client, batch);
        }
        return outcome();
    }

    /**
     * Gives the operation up, and never waits. It may still take effect; a handle that it brings, or has brought, is
     * closed. From now on {@link #await} throws {@link CancellationException}. A thread is ended: its next call or wait throws.
     *
     * @return false, with nothing done, if {@code await} or a future has already given the operation's outcome
     */
    public boolean cancel() {
        return client.call(() -> {
            if (!delivered) {
                client.abandon(batch);
            }
            return !delivered;
        });
    }

    /**
     * Returns a future that ends as {@link #await()} would. It is completed on a thread of a pool, so what depends on
     * it may call this API and wait. Cancelling it, or ending it in another way such as {@code
     * orTimeout}, {@linkplain #cancel cancels} the operation.
     *
     * <p>While a future is open the simulator also runs by itself, at the pace of real time. A seed then no longer
     * repeats the run exactly.
     */
    public CompletableFuture<T> toFuture() {
        OperationFuture future = new OperationFuture();
        client.callBack(batch, future::deliver);
        return future;
    }

    /** For a blocking call. Nobody has this object if the wait is interrupted, so nobody could close its handle. */
    T awaitOrAbandon() {
        try {
            ExceptionTranslator.call(() -> client.await(batch));
        } catch (IllegalStateException e) {
            client.abandon(batch);
            throw e;
        }
        return result();
    }

    /** Internal, and may change in any release: runs the listener when the operation ends. It must not wait. */
    public void whenDone(Runnable listener) {
        client.whenDone(batch, listener);
    }

    /** Whether {@link #await} would return or throw at once. */
    public boolean isDone() {
        return client.isDone(batch);
    }

    /** Under the client's lock, so that a handle is either delivered or closed by {@link #cancel}, and never both. */
    private T outcome() {
        return client.call(() -> {
            if (batch.isAbandoned()) {
                throw description.cancelled();
            }
            delivered = true;
            return result();
        });
    }

    private T result() {
        if (batch.results().status(0) != Status.OK) {
            throw description.failure(batch.results().status(0), batch.results().value(0), client);
        }
        if (result == null) {
            result = new Result<>(reader.apply(client, batch));
            Scope.received(client, result.value());
        }
        return result.value();
    }
}
