package dev.backchain.study.compare;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.heap.TrackingKind;
import dev.backchain.runtime.host.ResolvedConfig;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The algorithms that one run uses, by name.
 *
 * @param collector its name, and its options as {@code :key=value}
 * @param tracking {@code none} for a collector that keeps no backlinks
 */
public record Combination(String collector, String references, String allocator, String tracking) {
    static Combination of(ClusterConfig config) {
        CollectorPlan plan = ResolvedConfig.collector(config.collector());
        StringBuilder collector = new StringBuilder(plan.name());
        config.collectorOptions()
                .forEach((key, value) ->
                        collector.append(':').append(key).append(value.equals("true") ? "" : "=" + value));
        String allocator = ofNodes(config, NodeConfig::allocator);
        return new Combination(
                collector.toString(),
                config.references(),
                plan.copies() && allocator.equals(Allocators.DEFAULT) ? "two spaces" : allocator,
                usesTracking(plan, config) ? ofNodes(config, NodeConfig::tracking) : "none");
    }

    public boolean hasUsualReferences() {
        return references.equals(ClusterConfig.of(1).references());
    }

    @Override
    public String toString() {
        return collector + (hasUsualReferences() ? "" : ", " + references) + ", " + allocator
                + (tracking.equals("none") ? "" : ", " + tracking);
    }

    private static boolean usesTracking(CollectorPlan plan, ClusterConfig config) {
        try {
            return plan.tracking(TrackingKind.BACKCHAIN, config.collectorOptions())
                    .equals(TrackingKind.BACKCHAIN);
        } catch (IllegalArgumentException badOption) {
            // The row will be refused, with that reason.
            return false;
        }
    }

    private static String ofNodes(ClusterConfig config, Function<NodeConfig, String> choice) {
        return config.nodes().stream().map(choice).distinct().collect(Collectors.joining("+"));
    }
}
