package dev.backchain.runtime.host;

import dev.backchain.alloc.AllocatorPlan;
import dev.backchain.alloc.AllocatorSettings;
import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Link;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NodeTiming;
import dev.backchain.heap.TrackingKind;
import dev.backchain.node.Collectors;
import dev.backchain.node.NodeSettings;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.plugin.Plan;
import dev.backchain.protocol.Ids;
import dev.backchain.references.ReferencePlan;
import dev.backchain.text.Durations;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A configuration whose names have been looked up and whose parts go together.
 *
 * @param defaultHeapBytes the limit of a node that was not told one
 */
public record ResolvedConfig(ClusterConfig config, ChosenPlans plans, NodeTiming timing, long defaultHeapBytes) {
    private static final long DEFAULT_HEAP_BYTES = 64 << 20;

    private static final List<String> TRACKINGS = List.of("backlinks", "backchain");

    /** Throws {@link InputException} for a name that is unknown or a combination that cannot work. */
    public static ResolvedConfig of(ClusterConfig config) {
        ChosenPlans plans = ChosenPlans.of(config);
        for (NodeConfig node : config.nodes()) {
            Suggest.choose("tracking", node.tracking(), TRACKINGS);
        }
        config.checkAddresses();
        plans.check(config, latencyNanos(config));
        NodeTiming timing =
                NodeTiming.of(silenceNanos(config), config.operationTimeout().toNanos(), config.step());
        return new ResolvedConfig(config, plans, timing, DEFAULT_HEAP_BYTES);
    }

    /** Throws {@link InputException} for a name that is unknown. */
    public static CollectorPlan collector(String name) {
        return InstalledPlans.choose(Collectors.PLANS, name);
    }

    /** Changes the collector, and leaves out the options that were meant for another. */
    public static ClusterConfig withCollector(ClusterConfig config, String name) {
        CollectorPlan plan = collector(name);
        ClusterConfig changed = config.withCollector(plan.name());
        for (String key : config.collectorOptions().keySet()) {
            if (!plan.name().equals(config.collector())
                    && !ChosenPlans.of(changed).options().contains(key)) {
                changed = changed.withoutCollectorOption(key);
            }
        }
        return changed;
    }

    /** Every name that a file or a flag may use. */
    public static Vocabulary vocabulary() {
        List<CollectorPlan> collectors = InstalledPlans.all(Collectors.PLANS);
        List<ReferencePlan> protocols = InstalledPlans.all(ReferenceProtocols.PLANS);
        List<AllocatorPlan> allocators = InstalledPlans.all(Allocators.PLANS);
        List<Plan> all = new ArrayList<>(collectors);
        all.addAll(protocols);
        all.addAll(allocators);
        return new Vocabulary(
                        InstalledPlans.names(allocators),
                        TRACKINGS,
                        InstalledPlans.names(collectors),
                        InstalledPlans.safeguards(all))
                .withReferences(InstalledPlans.names(protocols));
    }

    public CollectorPlan collector() {
        return plans.collector();
    }

    public ReferencePlan references() {
        return plans.references();
    }

    /** Two nodes can talk only if this is the same for both. */
    public String describeReferences() {
        boolean hasLeases = references().promise() == ReferencePlan.Promise.AFTER_A_LEASE;
        return references().name() + (hasLeases ? " of " + Durations.format(config.lease()) : "");
    }

    public ResolvedConfig withDefaultHeap(long bytes) {
        return new ResolvedConfig(config, plans, timing, bytes);
    }

    /** Of the slowest simulated link, with its jitter. */
    public static long latencyNanos(ClusterConfig config) {
        return simulatedLinks(config)
                .mapToLong(link -> link.latency().toNanos() + link.jitter().toNanos())
                .max()
                .orElse(0);
    }

    public boolean isLossy() {
        return simulatedLinks(config).anyMatch(link -> link.loss() > 0);
    }

    /** How many bytes of blocks a node's compacted heap is sure to hold, whatever their sizes. */
    public long usableHeapBytes(int id) {
        NodeConfig node = config.node(id);
        long heapBytes = node.heapBytes().orElse(defaultHeapBytes);
        AllocatorSettings settings =
                new AllocatorSettings(node.partitions(), config.collectorOptions(), config.without());
        return collector().copies() ? heapBytes / 2 : plans.allocatorOf(node).promisedBytes(heapBytes, settings);
    }

    public NodeSettings settings(int life, JvmMemory memory) {
        NodeConfig node = config.node(Ids.node(life));
        return new NodeSettings(
                life,
                config.size(),
                node.heapBytes().orElse(defaultHeapBytes),
                plans.allocatorOf(node),
                node.partitions(),
                node.tracking().equalsIgnoreCase("backchain") ? TrackingKind.BACKCHAIN : TrackingKind.BACKLINKS,
                collector(),
                config.collectorOptions(),
                references(),
                config.lease().toNanos(),
                config.without(),
                timing,
                memory.roomFor(Ids.node(life), collector().workingBytesPerBlock()));
    }

    /** A peer that is merely far away must not count as silent. */
    private static long silenceNanos(ClusterConfig config) {
        return Math.max(config.silence().toNanos(), 4 * latencyNanos(config));
    }

    private static Stream<Link> simulatedLinks(ClusterConfig config) {
        return config.transport() == Transport.SIM ? config.links().kinds() : Stream.empty();
    }
}
