package dev.backchain.runtime.sim;

import dev.backchain.runtime.host.Backend;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Lets the spawned threads of a simulation run one at a time, in an order that only the seed decides.
 *
 * <p>One thread has the <em>turn</em>. When it waits for the cluster, it takes the simulator's steps itself until some
 * thread is ready, and hands the turn straight to that one. Spawned threads run only while a thread that was not spawned
 * waits too. That thread is the <em>host</em>; usually it is the test or {@code main}.
 *
 * <p>Call under the client's lock, unless a method says otherwise.
 */
public final class Scheduler {
    /** With stalls on, a thread stalls after one in so many of its calls. */
    private static final int CALLS_PER_STALL = 4;

    /** Among so few threads the turn comes back soon, so a thread yields for a while before it parks, which costs more. */
    private static final int FEW_THREADS = 16;

    private static final int YIELDS = 50;

    private final Simulator simulator;
    private final Random random;

    /** Each spawned thread that takes turns, with its last wait. */
    private final IdentityHashMap<Thread, Wait> spawned = new IdentityHashMap<>(0);

    private final List<Wait> ready = new ArrayList<>(0);

    /** The waits that cannot announce their end, and so are looked at after each step. */
    private final List<Wait> polled = new ArrayList<>(0);

    private @Nullable Thread running;
    private @Nullable Wait host;
    private long longestStallNanos;
    private long waits;
    private Runnable onDeadlock = () -> {};

    Scheduler(Simulator simulator, long seed) {
        this.simulator = simulator;
        this.random = Simulator.random(Long.rotateLeft(seed, Integer.SIZE) + 1);
    }

    /** {@code handler} runs when no thread can ever be ready again. It must {@link #abort}. */
    public void onDeadlock(Runnable handler) {
        onDeadlock = handler;
    }

    /** From now on, threads are sometimes slow to notice a result: by up to so much virtual time. */
    public void stall(long longestNanos) {
        longestStallNanos = longestNanos;
    }

    /** Enters a thread that is about to start. It must first run the result, without the lock, to wait for its turn. */
    public Runnable add(Thread thread) {
        Wait start = new Wait(thread, null);
        spawned.put(thread, start);
        makeReady(start);
        return () -> {
            while (!start.awaitSignal(0)) {
                // A thread that has not begun has nothing to interrupt.
            }
        };
    }

    /** Takes out a thread that has ended or been given up on. If it waits for its turn, it goes on without one. */
    public void remove(Thread thread) {
        Wait last = spawned.remove(thread);
        if (last != null) {
            forget(last);
            last.signal();
        }
        if (thread.equals(running)) {
            passTurnOn();
        }
    }

    /** Gives a spawned thread a turn soon, although what it waits for has not happened. */
    public void wake(Thread thread) {
        Wait wait = spawned.get(thread);
        if (wait != null) {
            makeReady(wait);
        }
    }

    /** Makes the host's wait throw, ahead of all ready threads. Returns false if no host waits. */
    public boolean abort(RuntimeException failure) {
        if (host != null) {
            host.failure = failure;
        }
        return host != null;
    }

    /** The spawned thread that has the turn and is not waiting for the cluster, if there is one. */
    public @Nullable Thread runningProgramCode() {
        Wait last = spawned.get(running);
        return last != null && last.isOver ? running : null;
    }

    /** Whether no thread has the turn, so that the spawned ones stand still until some other thread waits. */
    public boolean isIdle() {
        return running == null;
    }

    /** The host, while it waits. */
    public @Nullable Thread host() {
        return host == null ? null : host.thread;
    }

    /** Whether this thread can go on only when it is given the turn. */
    public boolean isParked(Thread thread) {
        return !thread.equals(running) && (spawned.containsKey(thread) || thread.equals(host()));
    }

    /** A count that rises as long as any thread gets somewhere. */
    public long progress() {
        return waits + simulator.steps();
    }

    boolean hasThreads() {
        return !spawned.isEmpty();
    }

    boolean hasReadyThread() {
        return !ready.isEmpty();
    }

    @Nullable
    Thread running() {
        return running;
    }

    void reportDeadlock() {
        onDeadlock.run();
    }

    /** Lets all threads go at once. They find the cluster closed. */
    void close() {
        List<Wait> all = new ArrayList<>(spawned.values());
        if (host != null) {
            all.add(host);
        }
        spawned.clear();
        for (Wait wait : all) {
            forget(wait);
            wait.signal();
        }
        running = null;
    }

    /** Waits until the waiter is done and has the turn. Returns false at once for a thread that does not take turns. */
    boolean await(Backend.Waiter waiter, long graceNanos) throws InterruptedException {
        Thread current = Thread.currentThread();
        boolean isHost = !current.equals(running);
        if (isHost && (running != null || spawned.isEmpty())) {
            return false;
        }
        Wait own = new Wait(current, waiter);
        if (isHost) {
            host = own;
            running = current;
        } else {
            spawned.put(current, own);
        }
        waits++;
        if (!waiter.announceEnd(() -> resultCame(own))) {
            polled.add(own);
        }
        try {
            takeTurns(own, waiter, graceNanos);
        } finally {
            forget(own);
            if (isHost) {
                hostLeaves(current);
            }
        }
        if (own.failure != null) {
            throw own.failure;
        }
        return true;
    }

    private void takeTurns(Wait own, Backend.Waiter waiter, long graceNanos) throws InterruptedException {
        while (!own.isOver) {
            Wait next = chooseNext(own, waiter);
            if (next == null) {
                simulator.advance(waiter, graceNanos);
            } else if (next.equals(own)) {
                return;
            } else {
                next.isOver = true;
                running = next.thread;
                handOver(own, waiter, next);
            }
        }
    }

    private @Nullable Wait chooseNext(Wait own, Backend.Waiter waiter) {
        if (host != null && host.failure != null) {
            return host;
        }
        if (waiter.hasClusterEnded()) {
            return own;
        }
        for (int i = polled.size() - 1; i >= 0; i--) {
            if (Objects.requireNonNull(polled.get(i).waiter).isDone()) {
                makeReady(polled.remove(i));
            }
        }
        if (ready.isEmpty()) {
            return null;
        }
        Collections.swap(ready, ready.size() == 1 ? 0 : random.nextInt(ready.size()), ready.size() - 1);
        return ready.remove(ready.size() - 1);
    }

    /** Returns when the turn is back. The host also gets it just to take steps, when the thread that had it has ended. */
    private void handOver(Wait own, Backend.Waiter waiter, Wait next) throws InterruptedException {
        boolean isHost = own.equals(host);
        int yields = spawned.size() <= FEW_THREADS ? YIELDS : 0;
        boolean signalled = waiter.withoutLock(() -> {
            next.signal();
            return own.awaitSignal(yields);
        });
        if (signalled) {
            return;
        }
        if (!isHost) {
            // Even an interrupted thread goes on only in its turn.
            makeReady(own);
            while (!waiter.withoutLock(() -> own.awaitSignal(0))) {
                // It has been interrupted again.
            }
        }
        throw new InterruptedException();
    }

    private void resultCame(Wait wait) {
        if (longestStallNanos > 0 && !wait.isOver && random.nextInt(CALLS_PER_STALL) == 0) {
            long nanos = (long) (random.nextDouble() * longestStallNanos);
            simulator.events.at(simulator.nowNanos() + nanos, () -> makeReady(wait));
        } else {
            makeReady(wait);
        }
    }

    private void makeReady(Wait wait) {
        if (!wait.isReady && !wait.isOver) {
            wait.isReady = true;
            ready.add(wait);
        }
    }

    private void forget(Wait wait) {
        if (wait.isReady && !ready.isEmpty()) {
            ready.remove(wait);
        }
        wait.isOver = true;
        if (!polled.isEmpty()) {
            polled.remove(wait);
        }
    }

    /** For a thread that has the turn and will take no more steps. */
    private void passTurnOn() {
        running = host();
        if (host != null) {
            host.signal();
        } else {
            simulator.threads.wakeSleepers();
        }
    }

    private void hostLeaves(Thread thread) {
        host = null;
        if (thread.equals(running)) {
            passTurnOn();
        }
    }
}
