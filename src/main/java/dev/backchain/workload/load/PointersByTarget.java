package dev.backchain.workload.load;

import dev.backchain.workload.run.Narrator;
import java.util.Arrays;

/** A graph's pointers, sorted by target. If they are stored in that order, each target is sent to a node only once. */
final class PointersByTarget {
    private static final int TARGETS_PER_REPORT = 4096;

    /** For each target, where its referrers end in {@link #pointers}. */
    private final int[] ends;

    /** Each pointer's source object in the high half, and its slot in the low half. */
    private final long[] pointers;

    PointersByTarget(Graph graph) {
        ends = new int[graph.size() + 1];
        forEachPointer(graph, (pointer, target) -> ends[target + 1]++);
        Arrays.parallelPrefix(ends, Math::addExact);
        pointers = new long[ends[graph.size()]];
        forEachPointer(graph, (pointer, target) -> pointers[ends[target]++] = pointer);
    }

    void store(Linker linker, Narrator narrator) {
        for (int target = 0, next = 0; next < pointers.length; target++) {
            for (; next < ends[target]; next++) {
                linker.link((int) (pointers[next] >>> Integer.SIZE), (int) pointers[next], target);
            }
            if (target % TARGETS_PER_REPORT == 0) {
                narrator.progress("linking", next, pointers.length);
            }
        }
        linker.finish();
    }

    private interface Pointer {
        void accept(long pointer, int target);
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
