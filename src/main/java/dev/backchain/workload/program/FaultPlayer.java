package dev.backchain.workload.program;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.OperationException;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.RestartedNodeException;
import dev.backchain.runtime.client.Spawned;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.Statement;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plays a {@link FaultPlan} on a thread beside the program, and knows which of the program's errors the faults explain. */
public final class FaultPlayer {
    /**
     * When a fault has ended one thread, the others may poll for its work for ever. They get so many more calls. A count
     * repeats under the simulator, which a time limit would not.
     */
    private static final long CALLS_AFTER_LOSING_A_THREAD = 20_000;

    private final Cluster cluster;
    private final Client client;
    private final Narrator narrator;
    private final Player player;
    private final List<FaultPlan.Step> steps;
    private final long callsBefore;
    private @Nullable Spawned thread;
    private volatile boolean stopped;

    /** Whether a link or a thread has been slowed down, and whether anything worse has been laid. */
    private volatile boolean hasSlowed;

    private volatile boolean hasBroken;

    private FaultPlayer(Cluster cluster, FaultPlan plan, Narrator narrator) {
        this.cluster = cluster;
        this.client = cluster.controller().client();
        this.narrator = narrator;
        this.player = new Player(cluster, Narrator.SILENT);
        this.steps = plan.stepsFor(cluster.config());
        this.callsBefore = client.dispatched();
    }

    /** The lines before the first wait are in force when this returns. */
    public static FaultPlayer start(Cluster cluster, FaultPlan plan, Narrator narrator) {

        FaultPlayer faults = new FaultPlayer(cluster, plan, narrator);
        int atOnce =
                (int) faults.steps.stream().takeWhile(step -> !isWait(step)).count();
        faults.play(0, atOnce);
        if (atOnce < faults.steps.size() || faults.hasBroken) {
            faults.thread = cluster.controller().threads().spawnHelper("faults", () -> {
                faults.play(atOnce, faults.steps.size());
                faults.giveUpAfterLosingAThread();
                return true;
            });
        }
        return faults;
    }

    /** Whether this is an error that a program has to expect, after the faults so far. The checker judges each one too. */
    public boolean explains(Throwable thrown) {
        for (Throwable cause : ProgramFailure.causes(thrown)) {
            if (cause instanceof RestartedNodeException) {
                return hasBroken;
            }
            if (cause instanceof OperationException failed) {
                return switch (failed.kind()) {
                    case TIMED_OUT, UNREACHABLE -> hasBroken || hasSlowed;
                    case LOST, NO_SUCH_NAME, OUT_OF_MEMORY -> hasBroken;
                    case REFUSED, FREED -> false;
                };
            }
        }
        return false;
    }

    /** Whether a thread has ended with such an error, and the program has not seen that. */
    public boolean hasEndedAThread() {
        return client.call(() -> cluster.controller().threads().hasUnseenFailure(this::explains));
    }

    /** Lays no more faults, and excludes the nodes that it has crashed, after which all garbage must be freed. */
    public void finish() {
        client.signal(() -> stopped = true);
        if (thread != null) {
            client.await(thread.end());
            thread.markOutcomeTaken();
            if (thread.thrown() instanceof RuntimeException failure) {
                throw failure;
            }
            if (thread.thrown() instanceof Error failure) {
                throw failure;
            }
        }
        if (hasBroken) {
            cluster.controller().endFaults();
            Arrays.stream(client.nodeStates().unreachable()).forEach(cluster.faults()::exclude);
        }
    }

    private static boolean isWait(FaultPlan.Step step) {
        return step instanceof FaultPlan.After
                || (step instanceof FaultPlan.Play play && play.statement() instanceof Statement.Wait);
    }

    private void play(int first, int end) {
        for (int next = first; next < end && !stopped; next++) {
            FaultPlan.Step step = steps.get(next);
            if (step instanceof FaultPlan.After after) {
                client.waitUntil(() -> stopped || client.dispatched() - callsBefore >= after.calls());
            } else if (step instanceof FaultPlan.Stall stall) {
                hasSlowed = true;
                client.run(() -> cluster.controller()
                        .simulator()
                        .orElseThrow()
                        .scheduler()
                        .stall(stall.longest().toNanos()));
            } else if (step instanceof FaultPlan.Play play) {
                play(play.statement(), play.text());
            }
        }
    }

    private void giveUpAfterLosingAThread() {
        client.waitUntil(() -> stopped || hasEndedAThread());
        long lastCall = client.dispatched() + CALLS_AFTER_LOSING_A_THREAD;
        client.waitUntil(() -> stopped || (client.dispatched() >= lastCall && hasEndedAThread()));
        if (!stopped) {
            cluster.controller()
                    .threads()
                    .watchdog()
                    .giveUp("a fault has ended a thread, and the others do not end without it");
        }
    }

    private void play(Statement statement, String text) {
        if (statement instanceof Statement.Wait wait) {
            client.sleepUnless(wait.duration().toNanos(), () -> stopped);
            return;
        }
        if (statement instanceof Statement.SetLink || statement instanceof Statement.DelayFrame) {
            hasSlowed = true;
        } else {
            hasBroken = true;
        }
        narrator.say("fault: " + text);
        player.play(statement);
    }
}
