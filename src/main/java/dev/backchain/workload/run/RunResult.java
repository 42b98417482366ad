package dev.backchain.workload.run;

import dev.backchain.check.Audit;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.host.ResolvedConfig;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * How a run ended.
 *
 * @param audit empty without the checker
 * @param failures failed statements and expectations, then the checker's findings
 * @param digest only under the simulator
 * @param dearestStep the most visits that one step cost, for a workload that goes in steps
 */
public record RunResult(
        ClusterConfig config,
        Stats stats,
        Optional<Audit> audit,
        List<String> failures,
        double mutateMillis,
        double reclaimMillis,
        Optional<String> digest,
        OptionalLong dearestStep) {

    public boolean ok() {
        return failures.isEmpty();
    }

    public double pauseMicros(double percentile) {
        return stats.pause(percentile).toNanos() / 1e3;
    }

    /** Explains garbage that is left although the checker has found nothing wrong. */
    public String whyGarbageIsLeft() {
        if (stats.nodes().stream().anyMatch(node -> !node.isRunning() && !node.isExcluded())) {
            return "a crashed node that was never excluded may hold the garbage";
        }
        String what = switch (ResolvedConfig.collector(config.collector()).promise(config.collectorOptions())) {
            case LOCAL_CYCLES -> "distributed cycles";
            case ACYCLIC -> "cycles";
            case ALL, NOTHING -> "such garbage";
        };
        return "the " + config.collector() + " collector leaves " + what + ", by design";
    }
}
