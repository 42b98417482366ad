package dev.backchain.config;

import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Some nodes, by number. Immutable. */
final class NodeSet {
    /** Shared, since a network may be made of a million single links. */
    private static final @Nullable NodeSet[] SINGLES = new NodeSet[Limits.MAX_NODES + 1];

    private final BitSet nodes;

    private NodeSet(BitSet nodes) {
        this.nodes = nodes;
    }

    static NodeSet of(int node) {
        NodeSet single = SINGLES[node];
        if (single == null) {
            BitSet nodes = new BitSet();
            nodes.set(node);
            single = new NodeSet(nodes);
            SINGLES[node] = single;
        }
        return single;
    }

    /** Reads nodes, ranges and zones with commas between them, as in {@code 1..8, 12, east}. */
    static NodeSet parse(String what, String text, Map<String, NodeSet> zones, int highest) {
        BitSet nodes = new BitSet();
        for (String untrimmed : text.split(",", -1)) {
            String item = untrimmed.strip();
            if (!item.isEmpty() && Character.isLetter(item.codePointAt(0))) {
                nodes.or(zone(item, zones).nodes);
                continue;
            }
            String[] ends = item.split("\\.\\.|\u2026", 2);
            if (item.matches("\\d+ *- *\\d+")) {
                throw new InputException(what + ": a range is written " + item.replaceFirst(" *- *", ".."));
            }
            int first = (int) Numbers.parse(what, ends[0].strip(), 1, highest);
            int last = (int) Numbers.parse(what, ends[ends.length - 1].strip(), 1, highest);
            if (first > last) {
                throw new InputException(what + ": a range counts upward; write " + last + ".." + first);
            }
            nodes.set(first, last + 1);
        }
        return nodes.cardinality() == 1 ? of(nodes.length() - 1) : new NodeSet(nodes);
    }

    boolean contains(int node) {
        return node >= 0 && nodes.get(node);
    }

    boolean isSingle() {
        return nodes.nextSetBit(0) == highest();
    }

    int highest() {
        return nodes.length() - 1;
    }

    /** Empty if none is left. */
    Optional<NodeSet> upTo(int last) {
        return Optional.of(highest() <= last ? this : new NodeSet(nodes.get(0, last + 1)))
                .filter(kept -> !kept.nodes.isEmpty());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NodeSet that && nodes.equals(that.nodes);
    }

    @Override
    public int hashCode() {
        return nodes.hashCode();
    }

    /** What {@link #parse} reads back. */
    @Override
    public String toString() {
        List<String> ranges = new ArrayList<>();
        for (int first = nodes.nextSetBit(0), end; first >= 0; first = nodes.nextSetBit(end)) {
            end = nodes.nextClearBit(first);
            ranges.add(end == first + 1 ? Integer.toString(first) : first + ".." + (end - 1));
        }
        return String.join(", ", ranges);
    }

    private static NodeSet zone(String name, Map<String, NodeSet> zones) {
        NodeSet zone = zones.get(name.toLowerCase(Locale.ROOT));
        if (zone == null) {
            throw new InputException(
                    zones.isEmpty()
                            ? Suggest.quote(name) + " is no node or range, and there are no zones"
                            : Suggest.unknown("zone", name, List.copyOf(zones.keySet())));
        }
        return zone;
    }
}
