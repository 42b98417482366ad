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
final class Monitor implements Backend.Waiters {
    private final Backend backend;
    final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private volatile @Nullable Supplier<RuntimeException> failure;
    private final AtomicLong tickets = new AtomicLong();
    private boolean closed;

    Monitor(Backend backend) {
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
        changed.signalAll();
        backend.news();
    }

    /** Every wait throws this from now on, unless the cluster has ended already. */
    void fail(Supplier<RuntimeException> cause) {
        signal(() -> failure = failure == null ? cause : failure);
    }

    /** A node in this JVM has thrown. */
    void fail(int node, Throwable cause) {
        fail(() -> {
            if (cause instanceof EnvironmentFailure environment) {
                return environment;
            }
            return cause instanceof OutOfMemoryError
                    ? new EnvironmentFailure("the JVM of node " + node + " ran out of memory")
                    : new IllegalStateException("node " + node + " failed", cause);
        });
    }

    /** Returns whether it was still open. */
    boolean close() {
        return call(() -> {
            boolean wasOpen = !closed;
            closed = true;
            signal(() -> failure = () -> new IllegalStateException("the cluster is closed"));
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

    void waitUntil(BooleanSupplier done) {
        try {
            while (failure == null && !done.getAsBoolean()) {
                backend.await(this);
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
            waitUntil(batch);
        } finally {
            lock.unlock();
        }
    }

    /** Returns false if it does not hold after so much time. */
    boolean waitUntil(BooleanSupplier done, long nanos) {
        checkRuns();
        if (!done.getAsBoolean() && nanos > 0) {
            AtomicBoolean over = new AtomicBoolean();
            Backend.Alarm alarm = backend.schedule(nanos, () -> signal(() -> over.set(true)));
            try {
                waitUntil(() -> over.get() || done.getAsBoolean());
            } finally {
                alarm.cancel();
            }
        }
        return done.getAsBoolean();
    }

    @Override
    @SuppressWarnings("WaitNotInLoop") // the loop is waitUntil's
    public void sleep() throws InterruptedException {
        changed.await();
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
        run(changed::signalAll);
    }

    void checkRuns() {
        if (failure != null) {
            throw failure.get();
        }
    }
}
