package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;

/** An object that points to nothing is on no cycle: if it is garbage, it goes when its referrers do. */
final class Leaves {
    private static final int GLANCED_SLOTS = 8;

    private Leaves() {}

    /** Says no of a wide object, without looking. */
    static boolean isLeaf(Heap heap, int ref) {
        int slots = heap.slots(ref);
        if (slots > GLANCED_SLOTS || heap.isProxy(ref)) {
            return false;
        }
        while (slots > 0 && heap.slot(ref, slots - 1) == 0) {
            slots--;
        }
        return slots == 0;
    }
}
