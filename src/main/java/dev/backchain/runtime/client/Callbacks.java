package dev.backchain.runtime.client;

import dev.backchain.runtime.host.Backend;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.LockSupport;

/** Runs a program's code when a batch or the cluster has ended, on threads where it may wait. Call under the lock. */
final class Callbacks {
    private static final int LEAST_THREADS = 4;
    private static final long TICK_NANOS = 1_000_000;

    /** Made when first used. Its threads are daemons, and end when they are idle. */
    private static final class Threads {
        static final Executor POOL = new ForkJoinPool(
                Math.max(LEAST_THREADS, Runtime.getRuntime().availableProcessors()),
                ForkJoinPool.defaultForkJoinWorkerThreadFactory,
                null,
                true);
    }

    private final Backend backend;
    private final ClientLock lock;
    private final Set<Runnable> waiting = new LinkedHashSet<>();
    private boolean ticking;

    Callbacks(Backend backend, ClientLock lock) {
        this.backend = backend;
        this.lock = lock;
    }

    void add(Batch batch, Runnable callback) {
        waiting.add(callback);
        if (batch.isSettled() || lock.hasEnded()) {
            release(callback);
            return;
        }
        batch.listen(() -> release(callback));
        backend.resumeBackgroundIo();
        if (backend.standsStill() && !ticking) {
            ticking = true;
            Thread clock = new Thread(this::tick, "backchain-clock");
            clock.setDaemon(true);
            clock.start();
        }
    }

    void clusterEnded() {
        List.copyOf(waiting).forEach(this::release);
    }

    private void release(Runnable callback) {
        if (waiting.remove(callback)) {
            Threads.POOL.execute(callback);
        }
    }

    /** A thread that waits for a future does not run the simulator. So this one does, at the pace of real time. */
    private void tick() {
        try {
            while (lock.call(() -> ticking = !waiting.isEmpty())) {
                LockSupport.parkNanos(TICK_NANOS);
                lock.run(() -> {
                    backend.noteUnscheduledThread();
                    lock.sleepUnless(TICK_NANOS, waiting::isEmpty);
                });
            }
        } catch (RuntimeException e) {
            lock.fail(() -> e);
            lock.run(this::clusterEnded);
        }
    }
}
