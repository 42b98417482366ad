package dev.backchain.config;

import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The simulated network: how links behave in general, and which single directed links differ. Immutable. */
public final class Links {
    private static final int ID_BITS = 16;

    private final Link general;
    private final Map<Integer, Link> overrides;

    private Links(Link general, Map<Integer, Link> overrides) {
        this.general = general;
        this.overrides = overrides;
    }

    /** A network whose links all behave alike. */
    public static Links of(Link general) {
        return new Links(general, new TreeMap<>());
    }

    /** The latency of a link with no override. */
    public Duration latency() {
        return general.latency();
    }

    /** The jitter of a link with no override. */
    public Duration jitter() {
        return general.jitter();
    }

    /** The loss of a link with no override. */
    public double loss() {
        return general.loss();
    }

    /** The link from one node to another. */
    public Link link(int from, int to) {
        return overrides.getOrDefault(key(from, to), general);
    }

    /** A copy in which one directed link differs. */
    public Links withLink(int from, int to, Link link) {
        return withAll(Map.of(checkedKey(from, to), link));
    }

    /** A copy in which every link has this latency, and keeps its jitter and loss. */
    public Links withLatency(Duration latency) {
        TreeMap<Integer, Link> all = new TreeMap<>(overrides);
        all.replaceAll((key, link) -> new Link(latency, link.jitter(), link.loss()));
        return new Links(new Link(latency, jitter(), loss()), all);
    }

    static int checkedKey(int from, int to) {
        if (from == to || Math.min(from, to) < 1 || Math.max(from, to) > Limits.MAX_NODES) {
            throw new InputException("a link joins two different nodes, not " + from + " and " + to);
        }
        return key(from, to);
    }

    private static int key(int from, int to) {
        return from << ID_BITS | to;
    }

    static int from(int key) {
        return key >> ID_BITS;
    }

    static int to(int key) {
        return key & ((1 << ID_BITS) - 1);
    }

    Map<Integer, Link> overrides() {
        return overrides;
    }

    Links withAll(Map<Integer, Link> more) {
        TreeMap<Integer, Link> all = new TreeMap<>(overrides);
        all.putAll(more);
        return new Links(general, all);
    }

    /** A copy without the overrides that name a node above {@code nodes}. */
    Links within(int nodes) {
        TreeMap<Integer, Link> kept = new TreeMap<>();
        for (Map.Entry<Integer, Link> entry : overrides.entrySet()) {
            if (from(entry.getKey()) <= nodes && to(entry.getKey()) <= nodes) {
                kept.put(entry.getKey(), entry.getValue());
            }
        }
        return new Links(general, kept);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Links that && general.equals(that.general) && overrides.equals(that.overrides);
    }

    @Override
    public int hashCode() {
        return 31 * general.hashCode() + overrides.hashCode();
    }

    @Override
    public String toString() {
        return general + " with " + overrides.size() + " overrides";
    }
}
