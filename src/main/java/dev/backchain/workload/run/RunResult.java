package dev.backchain.workload.run;

import dev.backchain.check.Audit;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import java.util.List;
import java.util.Optional;

/**
 * How a run ended.
 *
 * @param audit empty without the checker
 * @param failures failed statements and expectations, then the checker's findings
 * @param digest only under the simulator
 */
public record RunResult(
        ClusterConfig config,
        Stats stats,
        Optional<Audit> audit,
        List<String> failures,
        double mutateMillis,
        double reclaimMillis,
        Optional<String> digest) {

    public boolean ok() {
        return failures.isEmpty();
    }

    public double pauseMicros(double percentile) {
        return stats.pause(percentile).toNanos() / 1e3;
    }
}
