package dev.backchain.runtime.client;

import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ProgramThread;
import dev.backchain.runtime.host.SeededRandom;
import dev.backchain.runtime.host.ThreadStarts;
import dev.backchain.runtime.sim.Scheduler;
import dev.backchain.runtime.sim.Simulator;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Starts and ends the threads of a program. Under the simulator they take turns; on sockets they run freely. */
public final class SpawnedThreads {
    /** So many may be alive at once. */
    public static final int MAX_THREADS = 10_000;

    /** How long threads on sockets get to end, before they are left behind. */
    private static final long END_NANOS = 2_000_000_000L;

    private final Client client;
    private final @Nullable Scheduler scheduler;
    private final ThreadStarts threadStarts;
    private final SeededRandom rootRandom;
    private final Watchdog watchdog;

    /** These are guarded by the client's lock. */
    private final Set<Spawned> alive = new LinkedHashSet<>();

    private final List<Spawned> failed = new ArrayList<>();
    private long started;

    SpawnedThreads(ControlContext context, QuiescenceDetector quiescence) {
        client = context.client();
        scheduler = context.simulator().map(Simulator::scheduler).orElse(null);
        threadStarts = context.simulator().map(Simulator::threadStarts).orElseGet(ThreadStarts::new);
        rootRandom = new SeededRandom(context.config().config().seed());
        watchdog = new Watchdog(context, this, quiescence, threadStarts);
        if (scheduler != null) {
            scheduler.onDeadlock(watchdog::reportDeadlock);
        }
    }

    public Watchdog watchdog() {
        return watchdog;
    }

    /** The calling thread's generator. All threads that were not spawned share one. */
    public RandomGenerator random() {
        return currentRandom().generator();
    }

    /** Starts a thread of the program. */
    public Spawned spawn(Callable<?> body) {
        return client.call(() -> start("thread " + ++started, currentRandom().nextChild(), false, body));
    }

    /** Starts the first thread of a program, which draws the numbers that it would draw if it were called directly. */
    public Spawned spawnMain(Callable<?> body) {
        return client.call(() -> start("main", rootRandom, false, body));
    }

    /** Starts a thread that takes turns with those of the program, but is no part of it. */
    public Spawned spawnHelper(String name, Callable<?> body) {
        return client.call(() -> start(name, new SeededRandom(0), true, body));
    }

    /** The threads that have thrown an exception which the program has not seen, in the order of their ends. */
    public List<Spawned> unseenFailures() {
        return client.call(() -> {
            failed.removeIf(thread -> !thread.hasUnseenFailure());
            return List.copyOf(failed);
        });
    }

    /** Under the client's lock: whether one of {@link #unseenFailures} has thrown such an exception. */
    public boolean hasUnseenFailure(Predicate<Throwable> wanted) {
        for (int i = 0; i < failed.size(); i++) {
            if (failed.get(i).hasUnseenFailure() && wanted.test(failed.get(i).thrown())) {
                return true;
            }
        }
        return false;
    }

    /** Ends the program's threads, and waits for them. One that does not react is left behind. */
    public void endAll() {
        client.run(() -> {
            watchdog.beginEnding();
            programThreads().forEach(this::end);
            if (scheduler == null) {
                client.sleepUnless(END_NANOS, () -> programThreads().isEmpty());
                programThreads().forEach(this::leaveBehind);
            } else {
                client.waitUntil(() -> alive.stream().allMatch(spawned -> spawned.thread.isHelper()));
            }
            watchdog.finishEnding();
        });
    }

    /** Under the client's lock: the living threads but for helpers, oldest first. */
    List<ProgramThread> programThreads() {
        return alive.stream()
                .map(spawned -> spawned.thread)
                .filter(thread -> !thread.isHelper())
                .toList();
    }

    boolean isEmpty() {
        return alive.isEmpty();
    }

    /** Under the client's lock: stops waiting for a thread that does not come back to the cluster. */
    void leaveBehind(ProgramThread thread) {
        thread.markEnding();
        thread.interrupt();
        client.signal(() -> alive.removeIf(spawned -> spawned.thread.equals(thread)));
        if (scheduler != null) {
            scheduler.remove(thread);
        }
    }

    /** Under the client's lock: ends a thread although nobody will give it a turn, so that it lets go of its Java locks. */
    void endOutOfTurn(ProgramThread thread) {
        thread.markEnding();
        Objects.requireNonNull(scheduler).remove(thread);
    }

    /** The cluster has been closed. */
    void close() {
        threadStarts.forgetCurrentThread();
        watchdog.stop();
        client.run(() -> alive.forEach(spawned -> {
            spawned.thread.markEnding();
            if (scheduler == null) {
                spawned.thread.interrupt();
            }
        }));
    }

    private SeededRandom currentRandom() {
        return Thread.currentThread() instanceof ProgramThread thread ? thread.random() : rootRandom;
    }

    private Spawned start(String name, SeededRandom random, boolean isHelper, Callable<?> body) {
        client.checkRuns();
        if (alive.size() >= MAX_THREADS) {
            throw new IllegalStateException("at most " + MAX_THREADS + " spawned threads may be alive at once");
        }
        AtomicReference<Runnable> firstTurn = new AtomicReference<>(() -> {});
        Spawned spawned = new Spawned(
                body,
                self -> new ProgramThread(
                        name, random, isHelper, () -> live(self, Objects.requireNonNull(firstTurn.get()))));
        if (scheduler != null) {
            firstTurn.set(scheduler.add(spawned.thread));
        }
        try {
            spawned.thread.start();
        } catch (OutOfMemoryError e) {
            leaveBehind(spawned.thread);
            throw new EnvironmentFailure("the system refuses another thread, with " + alive.size() + " spawned");
        }
        alive.add(spawned);
        spawned.end().listen(() -> {
            if (spawned.end().isAbandoned()) {
                end(spawned.thread);
            }
        });
        threadStarts.watchCurrentThread();
        watchdog.watch();
        return spawned;
    }

    private void live(Spawned spawned, Runnable firstTurn) {
        firstTurn.run();
        threadStarts.watchCurrentThread();
        spawned.runBody();
        client.signal(() -> {
            alive.remove(spawned);
            if (spawned.hasUnseenFailure()) {
                failed.removeIf(thread -> !thread.hasUnseenFailure());
                failed.add(spawned);
            }
            spawned.end().end();
            if (scheduler != null) {
                scheduler.remove(spawned.thread);
            }
        });
    }

    private void end(ProgramThread thread) {
        thread.markEnding();
        if (scheduler == null) {
            thread.interrupt();
        } else {
            scheduler.wake(thread);
        }
    }
}
