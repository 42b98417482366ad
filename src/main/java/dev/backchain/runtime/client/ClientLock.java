package dev.backchain.runtime.client;

import dev.backchain.plugin.PlugInException;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ProgramThread;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A client's lock, and its ways to wait. Every wait ends with an exception if the cluster is closed or has failed. The
 * methods that wait are called under the lock, but for {@link #await}.
 */
final class ClientLock {
    /** A JVM that is out of memory may be unable to signal its failure, so a sleeping thread looks this often. */
    private static final long LONGEST_SLEEP_NANOS = 1_000_000_000;

    /** The real time that the simulator gives other threads, before it jumps ahead to an operation's timeout. */
    private static final long OPERATION_GRACE_NANOS = 1_000_000_000;

    /** The same, for a wait with a time limit that the program has given. */
    private static final long LIMIT_GRACE_NANOS = 10_000_000_000L;

    /** A watch has no timeout of its own, and only has to respect those of other threads. */
    private static final long WATCH_GRACE_NANOS = 1;

    /** Turns what a node has thrown into an exception. It is made beforehand, since no memory may be left by then. */
    private static final class NodeFailure implements Supplier<RuntimeException> {
        int node;

        @Nullable
        Throwable cause;

        @Override
        public RuntimeException get() {
            if (cause instanceof EnvironmentFailure environment) {
                return environment;
            }
            if (cause instanceof PlugInException plugIn) {
                return plugIn;
            }
            return cause instanceof OutOfMemoryError
                    ? EnvironmentFailure.outOfMemory(node == 0 ? "this JVM" : "the JVM of node " + node)
                    : new IllegalStateException((node == 0 ? "the transport" : "node " + node) + " failed", cause);
        }
    }

    private final NodeFailure nodeFailure = new NodeFailure();
    private final Backend backend;
    private final ReentrantLock lock = new ReentrantLock();
    private final List<Waiter> sleepers = new ArrayList<>(2);
    private final AtomicLong tickets = new AtomicLong();
    private volatile @Nullable Supplier<RuntimeException> failure;
    private boolean closed;

    /** These two are read without the lock, as a hint that one thread has the client to itself. */
    private volatile boolean anySleeper;

    private volatile long lastCallerId;

    ClientLock(Backend backend) {
        this.backend = backend;
    }

    /** Reserves so many numbers for batches or queries, and returns the first. */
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
            wakeSleepers();
        } finally {
            lock.unlock();
        }
    }

    boolean isHeld() {
        return lock.isHeldByCurrentThread();
    }

    /** Every wait throws this from now on, unless the cluster has ended already. */
    void fail(Supplier<RuntimeException> cause) {
        synchronized (nodeFailure) {
            failure = failure == null ? cause : failure;
        }
        signal(() -> {});
    }

    /** A node in this JVM has thrown, or with 0 the transport. */
    void fail(int node, Throwable cause) {
        synchronized (nodeFailure) {
            if (failure == null) {
                nodeFailure.node = node;
                nodeFailure.cause = cause;
                failure = nodeFailure;
            }
        }
        signal(() -> {});
    }

    /** Returns whether it was still open. */
    boolean close() {
        return call(() -> {
            boolean wasOpen = !closed;
            closed = true;
            synchronized (nodeFailure) {
                failure = () -> new IllegalStateException("the cluster is closed");
            }
            wakeSleepers();
            return wasOpen;
        });
    }

    boolean hasEnded() {
        return failure != null;
    }

    void checkRuns() {
        if (failure != null) {
            throw failure.get();
        }
        ProgramThread.checkNotEnding();
    }

    /** Lets so much time pass. */
    void sleep(long nanos) {
        checkRuns();
        Batch timer = Batch.withoutOperations();
        Backend.Alarm alarm = backend.schedule(nanos, () -> signal(timer::end));
        try {
            waitAs(new Waiter(timer, timer::isSettled), 0);
        } finally {
            alarm.cancel();
        }
    }

    /** Returns a condition that holds once so much time has passed. */
    BooleanSupplier after(long nanos) {
        checkRuns();
        AtomicBoolean over = new AtomicBoolean();
        backend.schedule(nanos, () -> signal(() -> over.set(true)));
        return over::get;
    }

    /** Waits for something that the operation timeout ends, if nothing else does. */
    void waitUntil(BooleanSupplier done) {
        waitAs(new Waiter(null, done), OPERATION_GRACE_NANOS);
    }

    /** Waits for something that no timeout ends, such as a sleep or a settled cluster. */
    void waitWithoutDeadline(BooleanSupplier done) {
        waitAs(new Waiter(null, done), 0);
    }

    /** Returns false if {@code done} does not hold after so much time. */
    boolean waitUntil(BooleanSupplier done, long nanos) {
        return waitAtMost(done, nanos, LIMIT_GRACE_NANOS);
    }

    /** Lets so much time pass, or less once {@code done} holds. */
    void sleepUnless(long nanos, BooleanSupplier done) {
        waitAtMost(done, nanos, 0);
    }

    /** Waits until the batch has ended or been abandoned. */
    void await(Batch batch) {
        if (isOnlyCaller() && !batch.operations.isWatch() && !isHeld() && batch.operations.hasOneActorAndAnswerer()) {
            try {
                backend.exchange(Ids.node(batch.answerer(0)), () -> batch.over);
            } catch (InterruptedException e) {
                throw interrupted(e);
            }
        }
        if (!batch.over || hasEnded()) {
            long graceNanos = batch.hasNoDeadline() ? WATCH_GRACE_NANOS : OPERATION_GRACE_NANOS;
            run(() -> waitAs(new Waiter(batch, batch::isSettled), graceNanos));
        }
    }

    /** Whether nobody else waits, and the last call came from this thread too. */
    private boolean isOnlyCaller() {
        long previous = lastCallerId;
        lastCallerId = Thread.currentThread().getId();
        return previous == Thread.currentThread().getId() && !anySleeper;
    }

    private boolean waitAtMost(BooleanSupplier done, long nanos, long graceNanos) {
        checkRuns();
        if (!done.getAsBoolean() && nanos > 0) {
            AtomicBoolean over = new AtomicBoolean();
            Backend.Alarm alarm = backend.schedule(nanos, () -> signal(() -> over.set(true)));
            try {
                waitAs(new Waiter(null, () -> over.get() || done.getAsBoolean()), graceNanos);
            } finally {
                alarm.cancel();
            }
        }
        return done.getAsBoolean();
    }

    private void waitAs(Waiter waiter, long graceNanos) {
        assert isHeld();
        try {
            while (failure == null && !waiter.isDone() && !ProgramThread.isCurrentEnding()) {
                backend.await(waiter, graceNanos);
            }
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
        checkRuns();
    }

    private static IllegalStateException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new IllegalStateException("interrupted while waiting for the cluster", cause);
    }

    /** It makes no iterator, since it may have to tell of a JVM that is out of memory. */
    private void wakeSleepers() {
        for (int i = 0; i < sleepers.size(); i++) {
            sleepers.get(i).wakeIfConcerned();
        }
    }

    /** One thread's wait. */
    private final class Waiter implements Backend.Waiter {
        private final BooleanSupplier done;

        /** Made when it first sleeps, which under the simulator is rare. */
        private @Nullable Condition changed;

        /** The batch that it waits for, if that is all. */
        private final @Nullable Batch batch;

        private boolean wakesForAnyChange;

        /** A sleep may run out while the thread waits for the lock, and it must still learn of a signal. */
        private boolean signalled;

        Waiter(@Nullable Batch batch, BooleanSupplier done) {
            this.batch = batch;
            this.done = done;
        }

        @Override
        public boolean isDone() {
            return done.getAsBoolean();
        }

        @Override
        public boolean hasClusterEnded() {
            return hasEnded();
        }

        @Override
        public boolean announceEnd(Runnable listener) {
            if (batch != null) {
                batch.listen(listener);
            }
            return batch != null;
        }

        @Override
        public boolean withoutLock(BooleanSupplier action) {
            int holds = lock.getHoldCount();
            for (int i = 0; i < holds; i++) {
                lock.unlock();
            }
            try {
                return action.getAsBoolean();
            } finally {
                relock(holds);
            }
        }

        @SuppressWarnings("LockNotBeforeTry") // the callers that took the lock release it
        private void relock(int holds) {
            for (int i = 0; i < holds; i++) {
                lock.lock();
            }
        }

        @Override
        public boolean sleep(long nanos) throws InterruptedException {
            return sleep(nanos, true);
        }

        @Override
        public void sleep() throws InterruptedException {
            sleep(LONGEST_SLEEP_NANOS, false);
        }

        @SuppressWarnings("WaitNotInLoop") // the loop is in waitAs
        private boolean sleep(long nanos, boolean forAnyChange) throws InterruptedException {
            changed = changed == null ? lock.newCondition() : changed;
            wakesForAnyChange = forAnyChange;
            signalled = false;
            sleepers.add(this);
            anySleeper = true;
            try {
                changed.awaitNanos(nanos);
            } finally {
                sleepers.remove(this);
                anySleeper = !sleepers.isEmpty();
            }
            return signalled;
        }

        @Override
        public boolean isLockWanted() {
            return lock.hasQueuedThreads();
        }

        @Override
        public void wakeAll() {
            signal(() -> {});
        }

        /** With many threads, waking all of them for each result would cost more than the calls themselves. */
        void wakeIfConcerned() {
            if (wakesForAnyChange || batch == null || batch.isSettled() || hasEnded()) {
                signalled = true;
                Objects.requireNonNull(changed).signal();
            }
        }
    }
}
