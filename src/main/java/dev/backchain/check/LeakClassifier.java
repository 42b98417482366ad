package dev.backchain.check;

import dev.backchain.gc.CollectorPlan.Promise;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** Tells the garbage that a collector had to free from the garbage that it could not. */
final class LeakClassifier {
    private LeakClassifier() {}

    /** {@code silentNodes} may still hold what they once saw; {@code faultyLinks} are pairs of nodes. */
    static List<ShadowObject> unexcused(
            ShadowGraph graph,
            List<ShadowObject> garbage,
            Promise promise,
            BitSet silentNodes,
            List<int[]> faultyLinks) {
        if (garbage.isEmpty() || promise == Promise.NOTHING) {
            return List.of();
        }
        // Under a weaker promise, garbage that other garbage points to is excused. If no cycle lies behind it, its
        // first source is still blamed.
        LongSet pointedTo = new LongOpenHashSet();
        for (ShadowObject source : promise == Promise.ALL ? List.<ShadowObject>of() : garbage) {
            for (long target : source.slots) {
                if (promise == Promise.ACYCLIC || graph.home(target) != source.home) {
                    pointedTo.add(target);
                }
            }
        }
        if (!faultyLinks.isEmpty()) {
            pointedTo.addAll(spanningAFault(graph, garbage, faultyLinks));
        }
        Predicate<ShadowObject> excused = graph.reachable(
                shadow -> (!silentNodes.isEmpty() && shadow.seenBy().intersects(silentNodes))
                        || pointedTo.contains(shadow.id)
                        || shadow.openMoves > 0
                        || shadow.hasUnknownHolders,
                shadow -> true);
        return garbage.stream().filter(excused.negate()).toList();
    }

    /** The garbage that, with all that reaches it, has been at both ends of a faulty link. */
    private static LongSet spanningAFault(ShadowGraph graph, List<ShadowObject> garbage, List<int[]> faultyLinks) {
        Long2ObjectMap<BitSet> involved = new Long2ObjectOpenHashMap<>();
        garbage.forEach(shadow -> involved.put(shadow.id, shadow.seenBy()));
        ArrayDeque<ShadowObject> changed = new ArrayDeque<>(garbage);
        for (ShadowObject source; (source = changed.poll()) != null; ) {
            for (long target : source.slots) {
                BitSet nodes = involved.get(target);
                if (nodes != null) {
                    int before = nodes.cardinality();
                    nodes.or(involved.get(source.id));
                    if (nodes.cardinality() > before) {
                        changed.add(graph.findOrAdd(target));
                    }
                }
            }
        }
        involved.values()
                .removeIf(nodes -> faultyLinks.stream().noneMatch(link -> nodes.get(link[0]) && nodes.get(link[1])));
        return involved.keySet();
    }
}
