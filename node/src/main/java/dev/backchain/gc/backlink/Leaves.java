package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;

/** A leaf is an object that points to nothing. It is on no cycle, so if it is garbage it goes when its referrers do. */
final class Leaves {
    private static final int MAX_SLOTS_CHECKED = 8;

    private Leaves() {}

    /** Answers false for an object with many slots, without looking at them. */
    static boolean isLeaf(Heap heap, int ref) {
        int slots = heap.slots(ref);
        if (slots > MAX_SLOTS_CHECKED || heap.isProxy(ref)) {
            return false;
        }
        while (slots > 0 && heap.slot(ref, slots - 1) == 0) {
            slots--;
        }
        return slots == 0;
    }
}
