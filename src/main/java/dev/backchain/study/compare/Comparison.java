package dev.backchain.study.compare;

import dev.backchain.check.Audit;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.client.Census;
import dev.backchain.runtime.host.Blueprint;
import dev.backchain.runtime.host.Watcher;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One workload under several combinations.
 *
 * @param title what was played, and on what
 */
public record Comparison(String title, List<Row> rows) {
    private static final double NANOS_PER_MICRO = 1e3;
    private static final long SHORT_RUN_NANOS = 500_000_000;

    /** Plays each configuration on a cluster of its own. Those that differ only in what their collector ignores are one. */
    public static Comparison play(String title, Workload workload, List<ClusterConfig> configs, Narrator narrator) {
        Map<Combination, ClusterConfig> distinct = new LinkedHashMap<>();
        configs.forEach(config -> distinct.putIfAbsent(Combination.of(config), config));
        List<Row> rows = new ArrayList<>();
        distinct.forEach((combination, config) -> rows.add(warmRow(combination, workload, config, narrator)));
        return new Comparison(title, List.copyOf(rows));
    }

    /** False if the checker found a fault in any row. */
    public boolean ok() {
        return rows.stream().noneMatch(row -> row.outcome() == Outcome.FAULT);
    }

    /** The times of a short run are mostly the JVM's warming up, so it is played again. New processes would be cold too. */
    private static Row warmRow(Combination combination, Workload workload, ClusterConfig config, Narrator narrator) {
        long startNanos = System.nanoTime();
        Row first = row(combination, workload, config, narrator);
        boolean again = first.outcome() == Outcome.OK
                && config.transport() != Transport.PROCESS
                && System.nanoTime() - startNanos < SHORT_RUN_NANOS;
        return again ? row(combination, workload, config, narrator) : first;
    }

    private static Row row(Combination combination, Workload workload, ClusterConfig config, Narrator narrator) {
        Blueprint blueprint;
        try {
            blueprint = workload.plan(config);
        } catch (InputException e) {
            return new Row(combination, Outcome.REFUSED, Map.of(), List.of(String.valueOf(e.getMessage())));
        }
        Delays delays = new Delays();
        try (Cluster cluster = Cluster.over(Transports.launch(blueprint, config.checked() ? delays : Watcher.NONE))) {
            cluster.controller().simulator().ifPresent(simulator -> delays.useClock(simulator::nowNanos));
            RunResult result = Run.play(workload, cluster, narrator);
            Map<Measure, Long> figures = figures(result, delays.sortedNanos());
            figures.put(Measure.NODES, nodesInvolved(cluster.controller().census(false)));
            return new Row(combination, outcome(result), Collections.unmodifiableMap(figures), notes(result));
        }
    }

    private static Map<Measure, Long> figures(RunResult result, long[] delayNanos) {
        Stats stats = result.stats();
        Map<Measure, Long> figures = new EnumMap<>(Measure.class);
        figures.put(Measure.FREED, stats.freed());
        result.audit().ifPresent(audit -> figures.put(Measure.GARBAGE_LEFT, audit.garbageLeft()));
        if (delayNanos.length > 0) {
            figures.put(Measure.DELAY_P50, Math.round(delayNanos[(delayNanos.length - 1) / 2] / NANOS_PER_MICRO));
            figures.put(Measure.DELAY_MAX, Math.round(delayNanos[delayNanos.length - 1] / NANOS_PER_MICRO));
        }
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

    private static long nodesInvolved(Census census) {
        return census.entries().stream()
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
