package dev.backchain.check;

import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** Tells the garbage that a collector had to free from the garbage that it could not. */
final class Leftovers {
    private Leftovers() {}

    /** {@code silentNodes} has a bit, by node modulo 64, for each node that may still hold what it once saw. */
    static List<Shadow> unexcused(
            ShadowGraph graph, List<Shadow> garbage, Promise promise, long silentNodes, long[] faultyLinks) {
        if (garbage.isEmpty() || promise == Promise.NOTHING) {
            return List.of();
        }
        // Garbage that other garbage points to is excused for that: if no cycle is behind it, its source is not.
        LongSet pointedTo = new LongOpenHashSet();
        for (Shadow source : promise == Promise.ALL ? List.<Shadow>of() : garbage) {
            for (long target : source.slots) {
                if (promise == Promise.ACYCLIC || Ids.home(target) != Ids.home(source.id)) {
                    pointedTo.add(target);
                }
            }
        }
        if (faultyLinks.length > 0) {
            pointedTo.addAll(spanningAFault(graph, garbage, faultyLinks));
        }
        Predicate<Shadow> excused = graph.reachable(
                shadow -> (shadow.seenBy & silentNodes) != 0 || pointedTo.contains(shadow.id), shadow -> true);
        return garbage.stream().filter(excused.negate()).toList();
    }

    /** The garbage that, with all that reaches it, has been at both ends of a faulty link. */
    private static LongSet spanningAFault(ShadowGraph graph, List<Shadow> garbage, long[] faultyLinks) {
        Long2LongMap involved = new Long2LongOpenHashMap();
        garbage.forEach(shadow -> involved.put(shadow.id, shadow.seenBy));
        ArrayDeque<Shadow> changed = new ArrayDeque<>(garbage);
        for (Shadow source; (source = changed.poll()) != null; ) {
            for (long target : source.slots) {
                long nodes = involved.get(target) | involved.get(source.id);
                if (involved.containsKey(target) && involved.put(target, nodes) != nodes) {
                    changed.add(graph.findOrAdd(target));
                }
            }
        }
        involved.values().removeIf(nodes -> Arrays.stream(faultyLinks).noneMatch(link -> (nodes & link) == link));
        return involved.keySet();
    }
}
