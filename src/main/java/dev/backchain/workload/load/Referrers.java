package dev.backchain.workload.load;

import dev.backchain.workload.run.Narrator;
import java.util.Arrays;

/** A graph's pointers, sorted by target. Stored in that order, a target is lent to each node once, not once a pointer. */
final class Referrers {
    private static final int TARGETS_PER_REPORT = 4096;

    /** For each target, where its referrers end in {@link #places}. */
    private final int[] ends;

    /** The source in the high half, and the slot in the low one. */
    private final long[] places;

    Referrers(Graph graph) {
        ends = new int[graph.size() + 1];
        forEachPointer(graph, (place, target) -> ends[target + 1]++);
        Arrays.parallelPrefix(ends, Math::addExact);
        places = new long[ends[graph.size()]];
        forEachPointer(graph, (place, target) -> places[ends[target]++] = place);
    }

    void store(Linker linker, Narrator narrator) {
        for (int target = 0, next = 0; next < places.length; target++) {
            for (; next < ends[target]; next++) {
                linker.link((int) (places[next] >>> Integer.SIZE), (int) places[next], target);
            }
            if (target % TARGETS_PER_REPORT == 0) {
                narrator.progress("linking", next, places.length);
            }
        }
        linker.finish();
    }

    private interface Pointer {
        void accept(long place, int target);
    }

    private static void forEachPointer(Graph graph, Pointer action) {
        for (int object = 0; object < graph.size(); object++) {
            for (int slot = 0, slots = graph.slots(object); slot < slots; slot++) {
                int target = graph.target(object, slot);
                if (target != Graph.NULL) {
                    action.accept((long) object << Integer.SIZE | slot, target);
                }
            }
        }
    }
}
