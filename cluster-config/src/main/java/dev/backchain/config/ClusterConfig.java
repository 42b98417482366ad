package dev.backchain.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Everything that describes a cluster. Immutable: each {@code with} method returns a copy, and throws
 * {@link InputException} for a value out of range.
 *
 * <pre>{@code
 * ClusterConfig config = ClusterConfig.of(4).withTransport(Transport.SIM).withSeed(7).withAllocator("buddy");
 * }</pre>
 */
public final class ClusterConfig {
    private final Values values;

    private ClusterConfig(Values values) {
        this.values = values;
    }

    /** A cluster of that many nodes on loopback, with every default. */
    public static ClusterConfig of(int nodes) {
        return new ClusterConfig(new Values()).withNodes(nodes);
    }

    /** The nodes, in order of id. */
    public List<NodeConfig> nodes() {
        return values.nodes;
    }

    /** How many nodes there are. */
    public int size() {
        return values.nodes.size();
    }

    /** One node. Ids count from 1. */
    public NodeConfig node(int id) {
        return values.nodes.get(indexOf(id));
    }

    /** What carries the messages between nodes; {@link Transport#NETTY} by default. */
    public Transport transport() {
        return values.transport;
    }

    /** The seed of every random choice; 1 by default. */
    public long seed() {
        return values.seed;
    }

    /** The collector's name; {@code backlink} by default. */
    public String collector() {
        return values.collector;
    }

    /** Options for the collector, such as {@code marker} or {@code count-bits}, in order of key. */
    public Map<String, String> collectorOptions() {
        return values.collectorOptions;
    }

    /** The name of the reference protocol; {@code listing} by default. */
    public String references() {
        return values.references;
    }

    /**
     * Under {@code leases}, how long a home keeps objects for a node from which it hears nothing; 10 minutes by
     * default.
     */
    public Duration lease() {
        return values.lease;
    }

    /** The safeguards that are switched off, in order of name; none by default. */
    public Set<String> without() {
        return values.without;
    }

    /** Whether the independent checker watches; true by default. */
    public boolean checked() {
        return values.checked;
    }

    /** The network under {@link Transport#SIM}. */
    public Links links() {
        return values.links;
    }

    /** The latency, jitter and loss of the link from one node to another, under {@link Transport#SIM}. */
    public Link link(int from, int to) {
        return values.links.link(from, to);
    }

    /** How long an operation waits for a silent node before it fails; 5 seconds by default. */
    public Duration operationTimeout() {
        return values.operationTimeout;
    }

    /** How long a peer may leave messages unacknowledged before it counts as silent; 1 second by default. */
    public Duration silence() {
        return values.silence;
    }

    /**
     * How many objects or slots a collector handles before the program gets its next turn; 1024 by default. A smaller
     * step also starts searches sooner, so that they overlap more with the program.
     */
    public int step() {
        return values.step;
    }

    /** The file with the shared secret that every connection must prove it knows. */
    public Optional<Path> secretFile() {
        return Optional.ofNullable(values.secretFile);
    }

    /** The TLS files. A cluster needs them if any of its addresses is not on loopback. */
    public Optional<Tls> tls() {
        return Optional.ofNullable(values.tls);
    }

    /** The file whose first line is the password of an encrypted TLS key. */
    public Optional<Path> keyPasswordFile() {
        return Optional.ofNullable(values.keyPasswordFile);
    }

    /** A copy with that many nodes. The first ones stay as they are; new ones get the cluster-wide settings. */
    public ClusterConfig withNodes(int count) {
        Values next = values.copy();
        List<NodeConfig> nodes = new ArrayList<>(values.nodes.subList(0, Math.min(Limits.checkNodes(count), size())));
        while (nodes.size() < count) {
            nodes.add(values.defaults.withId(nodes.size() + 1));
        }
        next.nodes = List.copyOf(nodes);
        next.links = values.links.within(count);
        return new ClusterConfig(next);
    }

    /** A copy in which {@code node} replaces the node with its id. */
    public ClusterConfig withNode(NodeConfig node) {
        Values next = values.copy();
        List<NodeConfig> nodes = new ArrayList<>(values.nodes);
        nodes.set(indexOf(node.id()), node);
        next.nodes = List.copyOf(nodes);
        return new ClusterConfig(next);
    }

    /** A copy in which every node, also one added later, has this heap limit. */
    public ClusterConfig withHeap(long bytes) {
        return withEveryNode(node -> node.withHeap(bytes));
    }

    /** A copy in which every node, also one added later, has this allocator. */
    public ClusterConfig withAllocator(String name) {
        return withEveryNode(node -> node.withAllocator(name));
    }

    /** A copy in which every node, also one added later, has this tracking. */
    public ClusterConfig withTracking(String name) {
        return withEveryNode(node -> node.withTracking(name));
    }

    /** A copy in which every node, also one added later, has these block sizes. */
    public ClusterConfig withPartitions(List<Long> blockBytes) {
        return withEveryNode(node -> node.withPartitions(blockBytes));
    }

    /** A copy on another transport. */
    public ClusterConfig withTransport(Transport transport) {
        Values next = values.copy();
        next.transport = transport;
        return new ClusterConfig(next);
    }

    /** A copy with another seed. */
    public ClusterConfig withSeed(long seed) {
        Values next = values.copy();
        next.seed = seed;
        return new ClusterConfig(next);
    }

    /** A copy with another collector. The options stay. */
    public ClusterConfig withCollector(String name) {
        Values next = values.copy();
        next.collector = Limits.checkName("a collector's name", name);
        return new ClusterConfig(next);
    }

    /** A copy with one collector option set. Keys are kept in lower case. The collector checks the value later. */
    public ClusterConfig withCollectorOption(String key, String value) {
        Values next = values.copy();
        Map<String, String> options = new TreeMap<>(values.collectorOptions);
        options.put(
                Limits.checkName("an option's name", key).toLowerCase(Locale.ROOT),
                Limits.checkName("an option's value", value));
        next.collectorOptions = Collections.unmodifiableMap(options);
        return new ClusterConfig(next);
    }

    /** A copy without that collector option. */
    public ClusterConfig withoutCollectorOption(String key) {
        Values next = values.copy();
        Map<String, String> options = new TreeMap<>(values.collectorOptions);
        options.remove(key);
        next.collectorOptions = Collections.unmodifiableMap(options);
        return new ClusterConfig(next);
    }

    /** A copy with another {@link #references() reference protocol}. */
    public ClusterConfig withReferences(String name) {
        Values next = values.copy();
        next.references = Limits.checkName("a reference protocol's name", name).toLowerCase(Locale.ROOT);
        return new ClusterConfig(next);
    }

    /** A copy with another {@link #lease()}, of at least 20 ms. */
    public ClusterConfig withLease(Duration lease) {
        if (Limits.checkDuration("lease", lease, false).toMillis() < 20) {
            throw new InputException("lease must be at least 20ms");
        }
        Values next = values.copy();
        next.lease = lease;
        return new ClusterConfig(next);
    }

    /** A copy with one more safeguard switched off, to see under {@link Transport#SIM} why it is there. */
    public ClusterConfig withoutSafeguard(String name) {
        Values next = values.copy();
        Set<String> without = new TreeSet<>(values.without);
        without.add(Limits.checkName("a safeguard's name", name));
        next.without = Collections.unmodifiableSet(without);
        return new ClusterConfig(next);
    }

    /** A copy with or without the checker. */
    public ClusterConfig withChecker(boolean checked) {
        Values next = values.copy();
        next.checked = checked;
        return new ClusterConfig(next);
    }

    /** A copy with another simulated network. Overrides for nodes that the cluster lacks are left out. */
    public ClusterConfig withLinks(Links links) {
        Values next = values.copy();
        next.links = links.within(size());
        return new ClusterConfig(next);
    }

    /** A copy with another {@link #operationTimeout()}. */
    public ClusterConfig withOperationTimeout(Duration timeout) {
        Values next = values.copy();
        next.operationTimeout = Limits.checkDuration("operation-timeout", timeout, false);
        return new ClusterConfig(next);
    }

    /** A copy with another {@link #silence()}. */
    public ClusterConfig withSilence(Duration silence) {
        Values next = values.copy();
        next.silence = Limits.checkDuration("silence", silence, false);
        return new ClusterConfig(next);
    }

    /** A copy with another {@link #step()}. */
    public ClusterConfig withStep(int step) {
        if (step < 1 || step > Limits.MAX_STEP) {
            throw new InputException("step must be from 1 to " + Limits.MAX_STEP + ", not " + step);
        }
        Values next = values.copy();
        next.step = step;
        return new ClusterConfig(next);
    }

    /** A copy with a secret file. The path is made absolute. */
    public ClusterConfig withSecretFile(Path file) {
        Values next = values.copy();
        next.secretFile = file.toAbsolutePath();
        return new ClusterConfig(next);
    }

    /** A copy that secures its connections. */
    public ClusterConfig withTls(Tls tls) {
        Values next = values.copy();
        next.tls = tls;
        return new ClusterConfig(next);
    }

    /** A copy whose TLS key is encrypted with the first line of this file. Throws {@link InputException} without TLS. */
    public ClusterConfig withKeyPasswordFile(Path file) {
        if (values.tls == null) {
            throw new InputException("a key's password needs TLS; set that first");
        }
        Values next = values.copy();
        next.keyPasswordFile = file.toAbsolutePath();
        return new ClusterConfig(next);
    }

    /** Throws {@link InputException} for an address off loopback without TLS, or two nodes on one port. */
    public void checkAddresses() {
        for (NodeConfig node : values.nodes) {
            if (!node.isLoopback() && values.tls == null) {
                throw new InputException("node " + node.id() + " is on " + node.host()
                        + ", which is not a loopback address, so the cluster needs TLS");
            }
            for (int id = 1; node.port() != 0 && id < node.id(); id++) {
                if (node(id).port() == node.port() && Hosts.overlap(node.host(), node(id).host())) {
                    throw new InputException("nodes " + id + " and " + node.id() + " both use port " + node.port()
                            + " on " + node.host());
                }
            }
        }
    }

    /** The settings that a node gets if it is added later. The id in them is not used. */
    NodeConfig defaults() {
        return values.defaults;
    }

    ClusterConfig withEveryNode(UnaryOperator<NodeConfig> change) {
        Values next = values.copy();
        List<NodeConfig> nodes = new ArrayList<>(values.nodes);
        nodes.replaceAll(change);
        next.nodes = List.copyOf(nodes);
        next.defaults = change.apply(values.defaults);
        return new ClusterConfig(next);
    }

    private int indexOf(int id) {
        if (id < 1 || id > size()) {
            throw new InputException("there is no node " + id + "; the cluster has nodes 1 to " + size());
        }
        return id - 1;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClusterConfig that && Arrays.equals(values.asArray(), that.values.asArray());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values.asArray());
    }

    /** The cluster file that describes this cluster. */
    @Override
    public String toString() {
        return ClusterWriter.write(this);
    }

    /** A copy is changed only before it is given to the constructor, whose final field then publishes it safely. */
    private static final class Values {
        List<NodeConfig> nodes = List.of();
        NodeConfig defaults = NodeConfig.of(1);
        Transport transport = Transport.NETTY;
        long seed = 1;
        String collector = "backlink";
        Map<String, String> collectorOptions = Map.of();
        String references = "listing";
        Duration lease = Duration.ofMinutes(10);
        Set<String> without = Set.of();
        boolean checked = true;
        Links links = Links.of(Link.DEFAULT);
        Duration operationTimeout = Duration.ofSeconds(5);
        Duration silence = Duration.ofSeconds(1);
        int step = 1024;

        @Nullable
        Path secretFile;

        @Nullable
        Tls tls;

        @Nullable
        Path keyPasswordFile;

        Values copy() {
            Values copy = new Values();
            copy.nodes = nodes;
            copy.defaults = defaults;
            copy.transport = transport;
            copy.seed = seed;
            copy.collector = collector;
            copy.collectorOptions = collectorOptions;
            copy.references = references;
            copy.lease = lease;
            copy.without = without;
            copy.checked = checked;
            copy.links = links;
            copy.operationTimeout = operationTimeout;
            copy.silence = silence;
            copy.step = step;
            copy.secretFile = secretFile;
            copy.tls = tls;
            copy.keyPasswordFile = keyPasswordFile;
            return copy;
        }

        @Nullable
        Object[] asArray() {
            return new @Nullable Object[] {
                nodes,
                defaults,
                transport,
                seed,
                collector,
                collectorOptions,
                references,
                lease,
                without,
                checked,
                links,
                operationTimeout,
                silence,
                step,
                secretFile,
                tls,
                keyPasswordFile
            };
        }
    }
}
