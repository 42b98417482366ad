package dev.backchain.runtime.client;

import dev.backchain.references.ReferencePlan;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ProgramThread;
import dev.backchain.runtime.host.StuckException;
import dev.backchain.runtime.host.StuckException.Reason;
import dev.backchain.runtime.host.ThreadStarts;
import dev.backchain.runtime.sim.Scheduler;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.text.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Notices a program that will not end. The simulator finds a deadlock by itself. For the rest, a thread of this class
 * looks at the spawned threads a few times a second, and changes nothing unless one is stuck.
 */
public final class Watchdog {
    private static final long LOOK_NANOS = 100_000_000;

    /** How long a thread may be blocked outside the cluster. Counting looks leaves out the time spent in a debugger. */
    private static final int PATIENCE_LOOKS = 30;

    /** The same, if the program has threads of its own, which may be at work and then release it. */
    private static final int LONG_PATIENCE_LOOKS = 600;

    private final ControlContext context;
    private final Client client;
    private final @Nullable Scheduler scheduler;
    private final SpawnedThreads threads;
    private final QuiescenceDetector quiescence;
    private final ThreadStarts threadStarts;

    /** The rest is guarded by the client's lock. */
    private @Nullable Thread looker;

    private @Nullable Thread firstSpawner;
    private @Nullable Duration timeLimit;
    private long limitSetAtNanos;
    private long lastProgress;
    private int blockedLooks;
    private boolean isEnding;
    private @Nullable StuckException stuck;

    /** Whether {@link #stuck} has yet to be thrown at anybody. */
    private boolean isUntold;

    Watchdog(ControlContext context, SpawnedThreads threads, QuiescenceDetector quiescence, ThreadStarts threadStarts) {
        this.context = context;
        this.client = context.client();
        this.scheduler = context.simulator().map(Simulator::scheduler).orElse(null);
        this.threads = threads;
        this.quiescence = quiescence;
        this.threadStarts = threadStarts;
    }

    /**
     * Waits until {@code done} holds, for at most so much real time.
     *
     * @throws StuckException if the program is stuck, or the time is over
     */
    public void supervise(Duration limit, BooleanSupplier done) {
        client.run(() -> {
            timeLimit = limit;
            limitSetAtNanos = System.nanoTime();
            try {
                client.waitUntil(() -> stuck != null || done.getAsBoolean());
            } finally {
                timeLimit = null;
            }
            throwIfUntold();
        });
    }

    /** Throws what has been found, if no thread was waiting for the cluster at that time. */
    public void throwIfUntold() {
        client.run(() -> {
            if (isUntold) {
                isUntold = false;
                throw Objects.requireNonNull(stuck);
            }
        });
    }

    /** Ends the wait of the thread that runs or supervises the program, with a {@link StuckException}. */
    public void giveUp(String why) {
        client.run(() -> abort(new StuckException(Reason.DEADLOCK, why)));
    }

    /** Call under the client's lock, when a thread has been spawned. */
    void watch() {
        if (looker == null) {
            firstSpawner = Thread.currentThread();
            stuck = null;
            looker = new Thread(null, this::lookUntilNoneIsLeft, "backchain-watchdog", 0, false);
            looker.setDaemon(true);
            looker.start();
        }
    }

    /** Until {@link #finishEnding}, a thread that does not end is left behind without a message. */
    void beginEnding() {
        isEnding = true;
        blockedLooks = 0;
    }

    void finishEnding() {
        isEnding = false;
    }

    void stop() {
        client.run(() -> LockSupport.unpark(looker));
    }

    void reportDeadlock() {
        report(Reason.DEADLOCK, "deadlock: every thread waits, and nothing is under way");
    }

    private void lookUntilNoneIsLeft() {
        while (true) {
            LockSupport.parkNanos(LOOK_NANOS);
            if (!client.call(this::look)) {
                return;
            }
            if (scheduler == null) {
                confirmDeadlockOnSockets();
            }
        }
    }

    /** Returns whether to look again. */
    private boolean look() {
        if (threads.isEmpty() || client.isClosed()) {
            looker = null;
            return false;
        }
        long progress = client.dispatched() + (scheduler == null ? 0 : scheduler.progress());
        blockedLooks = progress == lastProgress ? blockedLooks + 1 : 0;
        lastProgress = progress;
        if (scheduler != null) {
            lookAtTurn(scheduler);
        } else if (!threads.programThreads().stream().allMatch(Watchdog::waitsForEver)) {
            blockedLooks = 0;
        }
        if (timeLimit != null && stuck == null && System.nanoTime() - limitSetAtNanos > timeLimit.toNanos()) {
            report(
                    Reason.TIME_LIMIT,
                    "the program has not ended within the time limit of " + Durations.format(timeLimit));
        }
        return true;
    }

    private void lookAtTurn(Scheduler scheduler) {
        Thread holder = scheduler.isIdle() ? firstSpawner : scheduler.runningProgramCode();
        if (isEnding && holder instanceof ProgramThread unwilling && blockedLooks > PATIENCE_LOOKS) {
            threads.leaveBehind(unwilling);
            blockedLooks = 0;
        } else if (holder == null || (!isEnding && !isBlocked(holder))) {
            blockedLooks = 0;
        } else if (!isEnding && blockedLooks > 1) {
            Optional<Thread> other =
                    ThreadReport.lockHolder(holder, allThreads()).filter(scheduler::isParked);
            if (other.isPresent()) {
                report(
                        Reason.BLOCKED_OUTSIDE,
                        holder.getName() + " is blocked outside the cluster, by a Java lock that "
                                + other.get().getName() + " holds while it waits for the cluster");
            } else if (blockedLooks > patience()) {
                report(
                        Reason.BLOCKED_OUTSIDE,
                        holder.getName()
                                + " is blocked outside the cluster. Under sim no other spawned thread runs until it waits for the cluster");
            }
        }
    }

    /** A sleep does no harm in a lone thread, and a test may well sleep between two polls of the cluster. */
    private boolean isBlocked(Thread thread) {
        int others = threads.programThreads().size() - (thread instanceof ProgramThread ? 1 : 0);
        return switch (thread.getState()) {
            case BLOCKED, WAITING -> others > 0 || thread instanceof ProgramThread;
            case TIMED_WAITING -> others > 0 && thread instanceof ProgramThread;
            default -> false;
        };
    }

    private static boolean waitsForEver(ProgramThread thread) {
        return thread.endlessWait() != null
                || thread.getState() == Thread.State.BLOCKED
                || thread.getState() == Thread.State.WAITING;
    }

    private int patience() {
        return threadStarts.any() ? LONG_PATIENCE_LOOKS : PATIENCE_LOOKS;
    }

    /** Another client, or a lease that runs out, could still end a wait. Those are left to the time limit. */
    private void confirmDeadlockOnSockets() {
        BooleanSupplier isSuspect = () -> timeLimit != null && stuck == null && blockedLooks > patience();
        if (!client.call(isSuspect::getAsBoolean)
                || context.backend().isShared()
                || context.config().references().promise() == ReferencePlan.Promise.AFTER_A_LEASE) {
            return;
        }
        try {
            boolean isAtRest = quiescence.settle(LOOK_NANOS);
            // Settling may have freed what a thread waits for, and that thread needs a moment to go on.
            LockSupport.parkNanos(PATIENCE_LOOKS * LOOK_NANOS / 10);
            client.run(() -> {
                if (isAtRest && look() && isSuspect.getAsBoolean()) {
                    reportDeadlock();
                }
            });
        } catch (IllegalStateException | EnvironmentFailure e) {
            // The cluster has been closed or has failed, and the program's own waits say so.
        }
    }

    private List<Thread> allThreads() {
        List<Thread> all = new ArrayList<>(threads.programThreads());
        Thread host = scheduler == null ? null : scheduler.isIdle() ? firstSpawner : scheduler.host();
        if (host != null && timeLimit == null) {
            all.add(0, host);
        }
        return all;
    }

    private void abort(StuckException found) {
        blockedLooks = 0;
        isUntold = scheduler == null || !scheduler.abort(found);
        client.signal(() -> stuck = found);
    }

    private void report(Reason reason, String summary) {
        abort(new StuckException(reason, summary + ThreadReport.of(allThreads())));
        if (scheduler == null) {
            return;
        }
        if (scheduler.runningProgramCode() instanceof ProgramThread holder) {
            threads.leaveBehind(holder);
        } else if (scheduler.isIdle() && firstSpawner != null) {
            threads.programThreads().forEach(threads::endOutOfTurn);
            firstSpawner.interrupt();
        }
    }
}
