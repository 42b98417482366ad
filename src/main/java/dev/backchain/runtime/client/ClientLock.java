package dev.backchain.runtime.client;

import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A client's one lock, and its one way to wait: until something holds, or the cluster has ended. */
final class ClientLock implements Backend.Waiters {
    /** How long a sleeping thread may miss a failure, which a JVM that is out of memory may be unable to signal. */
    private static final long LONGEST_SLEEP_NANOS = 1_000_000_000;

    /** See {@link Backend#await}: for the operation timeout, and for a limit that the program has given. */
    private static final long OPERATION_GRACE_NANOS = 1_000_000_000;

    private static final long LIMIT_GRACE_NANOS = 10_000_000_000L;

    /** A watch has no timeout of its own, and only has to respect those of other threads. */
    private static final long WATCH_GRACE_NANOS = 1;

    /** Made beforehand, since there may be no memory left when it is needed. */
    private static final class Thrown implements Supplier<RuntimeException> {
        int node;

        @Nullable
        Throwable cause;

        @Override
        public RuntimeException get() {
            if (cause instanceof EnvironmentFailure environment) {
                return environment;
            }
            return cause instanceof OutOfMemoryError
                    ? EnvironmentFailure.outOfMemory(node == 0 ? "this JVM" : "the JVM of node " + node)
                    : new IllegalStateException((node == 0 ? "the transport" : "node " + node) + " failed", cause);
        }
    }

    private final Thrown thrown = new Thrown();
    private final Backend backend;
    final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private volatile @Nullable Supplier<RuntimeException> failure;
    private final AtomicLong tickets = new AtomicLong();
    private boolean closed;

    /** A sleeper's time may run out while it waits for the lock, and it must still learn of a signal. */
    private long signals;

    ClientLock(Backend backend) {
        this.backend = backend;
    }

    /** The first of so many numbers that nothing else which is waited for has. */
    long tickets(int count) {
        return tickets.getAndAdd(count) + 1;
    }

    void run(Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }

    <T> T call(Supplier<T> action) {
        lock.lock();
        try {
            return action.get();
        } finally {
            lock.unlock();
        }
    }

    /** Makes a change that somebody may be waiting for. */
    void signal(Runnable change) {
        lock.lock();
        try {
            change.run();
            announce();
        } finally {
            lock.unlock();
        }
    }

    /** Under the lock, after a change that is too frequent for a lambda each. */
    void announce() {
        signalAll();
        backend.news();
    }

    /** Every wait throws this from now on, unless the cluster has ended already. */
    void fail(Supplier<RuntimeException> cause) {
        synchronized (thrown) {
            failure = failure == null ? cause : failure;
        }
        signal(() -> {});
    }

    /** A node in this JVM has thrown, or with 0 the transport. */
    void fail(int node, Throwable cause) {
        synchronized (thrown) {
            if (failure == null) {
                thrown.node = node;
                thrown.cause = cause;
                failure = thrown;
            }
        }
        signal(() -> {});
    }

    /** Returns whether it was still open. */
    boolean close() {
        return call(() -> {
            boolean wasOpen = !closed;
            closed = true;
            synchronized (thrown) {
                failure = () -> new IllegalStateException("the cluster is closed");
            }
            announce();
            return wasOpen;
        });
    }

    boolean hasEnded() {
        return failure != null;
    }

    /** Like the methods below, only under the lock. Something to wait for: that so much time has passed. */
    BooleanSupplier after(long nanos) {
        checkRuns();
        AtomicBoolean over = new AtomicBoolean();
        backend.schedule(nanos, () -> signal(() -> over.set(true)));
        return over::get;
    }

    /** For something that the operation timeout ends, if nothing else does. */
    void waitUntil(BooleanSupplier done) {
        waitWithGrace(done, OPERATION_GRACE_NANOS);
    }

    /** For a sleep or for rest, which no timeout ends. */
    void waitWithoutDeadline(BooleanSupplier done) {
        waitWithGrace(done, 0);
    }

    private void waitWithGrace(BooleanSupplier done, long graceNanos) {
        try {
            while (failure == null && !done.getAsBoolean()) {
                backend.await(this, graceNanos);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the cluster", e);
        }
        checkRuns();
    }

    /** Takes the lock itself. */
    void await(Batch batch) {
        lock.lock();
        try {
            waitWithGrace(batch, batch.isWatch ? WATCH_GRACE_NANOS : OPERATION_GRACE_NANOS);
        } finally {
            lock.unlock();
        }
    }

    /** Returns false if it does not hold after so much time. */
    boolean waitUntil(BooleanSupplier done, long nanos) {
        return waitAtMost(done, nanos, LIMIT_GRACE_NANOS);
    }

    /** Lets so much time pass, or less once {@code done} holds. */
    void pass(long nanos, BooleanSupplier done) {
        waitAtMost(done, nanos, 0);
    }

    private boolean waitAtMost(BooleanSupplier done, long nanos, long graceNanos) {
        checkRuns();
        if (!done.getAsBoolean() && nanos > 0) {
            AtomicBoolean over = new AtomicBoolean();
            Backend.Alarm alarm = backend.schedule(nanos, () -> signal(() -> over.set(true)));
            try {
                waitWithGrace(() -> over.get() || done.getAsBoolean(), graceNanos);
            } finally {
                alarm.cancel();
            }
        }
        return done.getAsBoolean();
    }

    @Override
    public void sleep() throws InterruptedException {
        sleep(LONGEST_SLEEP_NANOS);
    }

    @Override
    @SuppressWarnings("WaitNotInLoop") // the loop is the caller's
    public boolean sleep(long nanos) throws InterruptedException {
        long before = signals;
        changed.awaitNanos(nanos);
        return signals != before;
    }

    @Override
    public boolean isLockWanted() {
        return lock.hasQueuedThreads();
    }

    @Override
    @SuppressWarnings("LockNotBeforeTry") // the other way round
    public void unlocked(Runnable action) {
        int holds = lock.getHoldCount();
        for (int i = 0; i < holds; i++) {
            lock.unlock();
        }
        try {
            action.run();
        } finally {
            for (int i = 0; i < holds; i++) {
                lock.lock();
            }
        }
    }

    @Override
    public void wake() {
        run(this::signalAll);
    }

    private void signalAll() {
        signals++;
        changed.signalAll();
    }

    void checkRuns() {
        if (failure != null) {
            throw failure.get();
        }
    }
}
