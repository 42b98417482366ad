package dev.backchain.runtime.host;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Link;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.dsm.ReferenceProtocol;
import dev.backchain.dsm.Safeguard;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NodeTiming;
import dev.backchain.heap.TrackingKind;
import dev.backchain.node.Collectors;
import dev.backchain.node.NodeSettings;
import dev.backchain.protocol.Ids;
import dev.backchain.text.Durations;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.ServiceConfigurationError;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A configuration whose names have been looked up and whose parts go together.
 *
 * @param defaultHeapBytes the limit of a node that was not told one
 */
public record ResolvedConfig(ClusterConfig config, CollectorPlan collector, NodeTiming timing, long defaultHeapBytes) {
    private static final long DEFAULT_HEAP_BYTES = 64 << 20;
    private static final int LATENCIES_PER_LEASE = 8;
    private static final List<String> TRACKINGS = List.of("backlinks", "backchain");

    /** Throws {@link InputException} for a name that is unknown or a combination that cannot work. */
    public static ResolvedConfig of(ClusterConfig config) {
        CollectorPlan collector = collector(config.collector());
        for (NodeConfig node : config.nodes()) {
            Suggest.choose("allocator", node.allocator(), Allocators.names());
            Suggest.choose("tracking", node.tracking(), TRACKINGS);
        }
        config.checkAddresses();
        for (String safeguard : config.without()) {
            if (config.transport() != Transport.SIM) {
                throw new InputException("a safeguard can be switched off only under --transport sim");
            }
            if (!Collectors.safeguards(collector).contains(safeguard)) {
                throw new InputException("the " + collector.name() + " collector has no safeguard '" + safeguard
                        + "'; it has " + String.join(", ", Collectors.safeguards(collector)));
            }
        }
        checkCollector(collector, config);
        checkReferences(collector, config);
        NodeTiming timing =
                NodeTiming.of(silenceNanos(config), config.operationTimeout().toNanos(), config.step());
        return new ResolvedConfig(config, collector, timing, DEFAULT_HEAP_BYTES);
    }

    /** Throws {@link InputException} for a name that is unknown. */
    public static CollectorPlan collector(String name) {
        for (CollectorPlan plan : plans()) {
            if (plan.name().equalsIgnoreCase(name)) {
                return plan;
            }
        }
        throw new InputException(Suggest.unknown("collector", name, collectorNames()));
    }

    /** Changes the collector, and leaves out the options that were meant for another. */
    public static ClusterConfig withCollector(ClusterConfig config, String name) {
        CollectorPlan plan = collector(name);
        ClusterConfig changed = config.withCollector(plan.name());
        for (String key : config.collectorOptions().keySet()) {
            if (!plan.options().contains(key) && !plan.name().equals(config.collector())) {
                changed = changed.withoutCollectorOption(key);
            }
        }
        return changed;
    }

    /** Every name that a file or a flag may use. */
    public static Vocabulary vocabulary() {
        Set<String> safeguards = new LinkedHashSet<>();
        for (CollectorPlan plan : plans()) {
            safeguards.addAll(Collectors.safeguards(plan));
        }
        return new Vocabulary(Allocators.names(), TRACKINGS, collectorNames(), safeguards);
    }

    public static List<String> referenceNames() {
        List<String> names = new ArrayList<>();
        for (ReferenceProtocol protocol : ReferenceProtocol.values()) {
            names.add(protocol.toString());
        }
        return names;
    }

    public ReferenceProtocol references() {
        return references(config);
    }

    public ResolvedConfig withDefaultHeap(long bytes) {
        return new ResolvedConfig(config, collector, timing, bytes);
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

    /**
     * How many bytes of blocks a node's compacted heap is sure to hold, whatever their sizes. It is 0 for partitions of
     * given sizes, which may refuse an object however much is free.
     */
    public long usableHeapBytes(int id) {
        NodeConfig node = config.node(id);
        long heapBytes = node.heapBytes().orElse(defaultHeapBytes);
        return switch (node.allocator().toLowerCase(Locale.ROOT)) {
            case "partitions" -> node.partitions().isEmpty() ? heapBytes / 8 : 0;
            // Blocks are rounded up to powers of two, and aligned to their size.
            case "buddy" -> heapBytes / 4;
            default -> collector.copies() ? heapBytes / 2 : heapBytes;
        };
    }

    public NodeSettings settings(int life, JvmMemory memory) {
        NodeConfig node = config.node(Ids.node(life));
        return new NodeSettings(
                life,
                config.size(),
                node.heapBytes().orElse(defaultHeapBytes),
                node.allocator(),
                node.partitions(),
                node.tracking().equalsIgnoreCase("backchain") ? TrackingKind.BACKCHAIN : TrackingKind.BACKLINKS,
                collector,
                config.collectorOptions(),
                references(),
                config.lease().toNanos(),
                config.without(),
                timing,
                memory.roomFor(Ids.node(life), collector.workingBytesPerBlock()));
    }

    private static void checkCollector(CollectorPlan plan, ClusterConfig config) {
        String subject = "the " + plan.name() + " collector";
        for (String key : config.collectorOptions().keySet()) {
            if (!plan.options().contains(key)) {
                throw new InputException(subject + " has no option " + Suggest.quote(key)
                        + (plan.options().isEmpty() ? "" : "; it has " + String.join(", ", plan.options())));
            }
        }
        for (NodeConfig node : config.nodes()) {
            if (plan.copies() && !node.allocator().equalsIgnoreCase(Allocators.DEFAULT)) {
                throw new InputException(subject + " allocates at the free pointer of its own two spaces, so it cannot"
                        + " use the " + node.allocator() + " allocator");
            }
        }
        try {
            plan.check(config.collectorOptions(), config.size());
        } catch (IllegalArgumentException e) {
            throw new InputException(subject + ": " + e.getMessage());
        }
    }

    private static ReferenceProtocol references(ClusterConfig config) {
        String name = Suggest.choose("reference protocol", config.references(), referenceNames());
        return ReferenceProtocol.valueOf(name.toUpperCase(Locale.ROOT));
    }

    private static void checkReferences(CollectorPlan plan, ClusterConfig config) {
        ReferenceProtocol protocol = references(config);
        if (!protocol.listsHolders()
                && config.size() > 1
                && plan.promise(config.collectorOptions()) == CollectorPlan.Promise.ALL) {
            throw new InputException(
                    "the " + plan.name() + " collector must know which nodes hold an object, and " + protocol
                            + " references do not say; use --collector refcount or tricolor, or --references listing or leases");
        }
        for (Safeguard safeguard : List.of(Safeguard.PIN, Safeguard.EXCLUSION_BARRIER)) {
            if (!protocol.listsHolders() && !safeguard.isOn(config.without())) {
                throw new InputException(protocol + " references have no safeguard '" + safeguard + "'");
            }
        }
        if (protocol == ReferenceProtocol.LEASES
                && config.lease().toNanos() / LATENCIES_PER_LEASE < latencyNanos(config)) {
            throw new InputException("leases of " + Durations.format(config.lease())
                    + " cannot be renewed over links so slow; a lease must be " + LATENCIES_PER_LEASE
                    + " times the longest latency");
        }
    }

    private static List<CollectorPlan> plans() {
        try {
            return Collectors.all();
        } catch (ServiceConfigurationError e) {
            throw new InputException("a collector on the class path cannot be loaded: " + e.getMessage());
        }
    }

    private static List<String> collectorNames() {
        List<String> names = new ArrayList<>();
        for (CollectorPlan plan : plans()) {
            names.add(plan.name());
        }
        return names;
    }

    /** A peer that is merely far away must not count as silent. */
    private static long silenceNanos(ClusterConfig config) {
        return Math.max(config.silence().toNanos(), 4 * latencyNanos(config));
    }

    private static Stream<Link> simulatedLinks(ClusterConfig config) {
        return config.transport() == Transport.SIM ? config.links().kinds() : Stream.empty();
    }
}
