package dev.backchain.study.compare;

import dev.backchain.check.Audit;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.client.LivelockException;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.workload.program.ProgramFailure;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * One run of a comparison, on a cluster of its own.
 *
 * @param cold whether it is the first run of its combination, so that the JVM has not yet compiled its code
 */
record Job(ClusterConfig base, AxisValues setting, Function<AxisValues, Workload> workloads, boolean cold) {
    private static final double NANOS_PER_MICRO = 1e3;
    private static final MathContext MEAN_PRECISION = new MathContext(4);
    private static final long SHORT_RUN_NANOS = 500_000_000;

    /**
     * A short, cold run mostly measures the JVM warming up, so it is played again. That would not help with node
     * processes, which start cold every time.
     */
    Row play(Narrator narrator) {
        long startNanos = System.nanoTime();
        Row first = attempt(narrator);
        boolean again = cold
                && first.outcome() == Outcome.OK
                && base.transport() != Transport.PROCESS
                && System.nanoTime() - startNanos < SHORT_RUN_NANOS;
        return again ? attempt(narrator) : first;
    }

    /** A row with no figures, for a run that did not finish. */
    Row failedRow(Outcome outcome, String why) {
        return row(config(), outcome, List.of(why));
    }

    private Row attempt(Narrator narrator) {
        try {
            return measure(narrator);
        } catch (InputException e) {
            return failedRow(Outcome.REFUSED, String.valueOf(e.getMessage()));
        } catch (EnvironmentException | EnvironmentFailure e) {
            return failedRow(Outcome.ABORTED, String.valueOf(e.getMessage()));
        } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
            return failedRow(Outcome.FAULT, "the run threw " + e);
        }
    }

    private ClusterConfig config() {
        ClusterConfig config = base.withNodes((int) setting.get(Axis.NODES)).withSeed(setting.get(Axis.SEED));
        return setting.has(Axis.LATENCY)
                ? config.withLinks(config.links().withLatency(Duration.ofNanos(setting.get(Axis.LATENCY))))
                : config;
    }

    private Row row(ClusterConfig config, Outcome outcome, List<String> notes) {
        return new Row(Combination.of(config), withLatency(config), outcome, Map.of(), Map.of(), Map.of(), notes);
    }

    private AxisValues withLatency(ClusterConfig config) {
        return config.transport() == Transport.SIM
                ? setting.with(Axis.LATENCY, config.links().latency().toNanos())
                : setting;
    }

    private Row measure(Narrator narrator) {
        ClusterConfig config = config();
        Workload workload = workloads.apply(setting);
        ResolvedConfig resolved = workload.plan(config);
        Lifetimes lifetimes = new Lifetimes();
        try (Cluster cluster =
                Cluster.over(Transports.launch(resolved, config.checked() ? lifetimes : ClusterObserver.NONE))) {
            lifetimes.follow(cluster.controller());
            RunResult result = Run.play(workload, cluster, narrator);
            if (result.failures().stream().anyMatch(failure -> failure.contains(LivelockException.SUMMARY))
                    || (workload instanceof ProgramWorkload program
                            && program.failure().filter(ProgramFailure::isStuck).isPresent())) {
                return row(config, Outcome.ENDLESS, result.failures());
            }
            Map<Measure, Number> figures = figures(result);
            if (config.checked()) {
                addGarbage(lifetimes.finish(), figures);
            }
            figures.put(
                    Measure.NODES, nodesInvolved(cluster.controller().counters().read()));
            return new Row(
                    Combination.of(config),
                    withLatency(config),
                    outcome(result),
                    Collections.unmodifiableMap(figures),
                    result.stats().messagesByKind(),
                    result.stats().bytesByKind(),
                    notes(result));
        }
    }

    private static void addGarbage(FloatingGarbage garbage, Map<Measure, Number> figures) {
        long[] delayNanos = garbage.delayNanos();
        if (delayNanos.length > 0) {
            figures.put(Measure.DELAY_P50, Math.round(delayNanos[(delayNanos.length - 1) / 2] / NANOS_PER_MICRO));
            figures.put(Measure.DELAY_MAX, Math.round(delayNanos[delayNanos.length - 1] / NANOS_PER_MICRO));
        }
        figures.put(Measure.GARBAGE_MEAN, BigDecimal.valueOf(garbage.mean()).round(MEAN_PRECISION));
        figures.put(Measure.GARBAGE_PEAK, garbage.peak());
    }

    private static Map<Measure, Number> figures(RunResult result) {
        Stats stats = result.stats();
        Map<Measure, Number> figures = new EnumMap<>(Measure.class);
        figures.put(Measure.FREED, stats.freed());
        result.audit().ifPresent(audit -> figures.put(Measure.GARBAGE_LEFT, audit.garbageLeft()));
        result.dearestStep().ifPresent(visits -> figures.put(Measure.DEAREST_STEP, visits));
        figures.put(
                Measure.BUSIEST_NODE,
                stats.nodes().stream().mapToLong(NodeStats::messagesSent).max().orElse(0));
        figures.put(Measure.VISITED, stats.visited());
        figures.put(Measure.MESSAGES, stats.collectorMessages());
        figures.put(Measure.MUTATOR_MESSAGES, stats.mutatorMessages());
        figures.put(Measure.BYTES, stats.frameBytes());
        figures.put(Measure.INVALIDATIONS, stats.invalidations());
        figures.put(Measure.PAUSE_P99, Math.round(result.pauseMicros(99)));
        figures.put(Measure.PAUSE_MAX, Math.round(result.pauseMicros(100)));
        figures.put(
                Measure.PEAK_BYTES,
                stats.nodes().stream().mapToLong(NodeStats::peakBytes).sum());
        figures.put(Measure.MILLIS, Math.round(result.mutateMillis() + result.reclaimMillis()));
        return figures;
    }

    private static long nodesInvolved(ClusterCounters counters) {
        return counters.entries().stream()
                .filter(entry -> hasCollected(entry.counters()))
                .mapToInt(entry -> Ids.node(entry.life()))
                .distinct()
                .count();
    }

    private static boolean hasCollected(Counters counters) {
        return counters.getVisited() + counters.getSearchMessages() + counters.getFreed() > 0;
    }

    private static Outcome outcome(RunResult result) {
        if (result.audit().filter(audit -> !audit.findings().isEmpty()).isPresent()) {
            return Outcome.FAULT;
        }
        return result.ok() ? Outcome.OK : Outcome.UNMET;
    }

    private static List<String> notes(RunResult result) {
        List<String> notes = new ArrayList<>();
        if (result.audit().map(Audit::garbageLeft).orElse(0L) > 0 && outcome(result) != Outcome.FAULT) {
            notes.add(result.whyGarbageIsLeft());
        }
        notes.addAll(result.failures());
        return List.copyOf(notes);
    }
}
