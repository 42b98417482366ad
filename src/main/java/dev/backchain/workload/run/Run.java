package dev.backchain.workload.run;

import dev.backchain.check.Audit;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.LivelockException;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.runtime.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** One run of a workload. It times the phases, and collects the failures. */
public final class Run {
    private static final double NANOS_PER_MILLI = 1e6;

    private final Narrator narrator;
    private final List<String> failures = new ArrayList<>();
    private volatile long mutateFromNanos = System.nanoTime();
    private long mutateNanos = -1;
    private long reclaimFromNanos;
    private OptionalLong dearestStep = OptionalLong.empty();

    public Run(Narrator narrator) {
        this.narrator = narrator;
    }

    /** Plays a workload on a cluster of its own. */
    public static RunResult play(Workload workload, ClusterConfig config, Narrator narrator) {
        try (Cluster cluster = Cluster.over(Transports.launch(workload.plan(config), ClusterObserver.NONE))) {
            return play(workload, cluster, narrator);
        }
    }

    public static RunResult play(Workload workload, Cluster cluster, Narrator narrator) {
        Run run = new Run(narrator);
        // What comes before the measures start is not timed either.
        cluster.controller().counters().onReset(() -> run.mutateFromNanos = System.nanoTime());
        try {
            workload.play(cluster, run);
        } catch (OperationException | LivelockException e) {
            run.fail(String.valueOf(e.getMessage()));
        } finally {
            narrator.pause();
        }
        narrator.ended();
        return run.finish(workload, cluster);
    }

    public Narrator narrator() {
        return narrator;
    }

    public void fail(String why) {
        failures.add(why);
    }

    /** One of the workload's steps has cost so many visits. */
    public void noteStep(long visits) {
        dearestStep = OptionalLong.of(Math.max(dearestStep.orElse(0), visits));
    }

    /**
     * Ends the timing of the mutation, and starts that of the reclamation. If a workload never calls this, its end
     * does.
     */
    public void startReclaiming() {
        if (mutateNanos < 0) {
            reclaimFromNanos = System.nanoTime();
            mutateNanos = reclaimFromNanos - mutateFromNanos;
        }
    }

    private RunResult finish(Workload workload, Cluster cluster) {
        startReclaiming();
        cluster.controller().endFaults();
        try {
            cluster.settle();
        } catch (LivelockException e) {
            if (failures.stream().noneMatch(failure -> failure.contains(LivelockException.SUMMARY))) {
                fail(String.valueOf(e.getMessage()));
            }
        }
        long reclaimNanos = System.nanoTime() - reclaimFromNanos;
        workload.settled(cluster, this);
        Optional<Audit> audit = cluster.controller().audit();
        audit.ifPresent(found ->
                found.findings().forEach(finding -> fail("the checker: " + finding.describe(workload::label))));
        return new RunResult(
                cluster.config(),
                cluster.stats(),
                audit,
                List.copyOf(failures),
                mutateNanos / NANOS_PER_MILLI,
                reclaimNanos / NANOS_PER_MILLI,
                cluster.controller().simulator().map(Simulator::digest),
                dearestStep);
    }
}
