package dev.backchain.gc;

import dev.backchain.heap.Heap;

/**
 * Internal. Frees the blocks that bear one mark, in bounded steps, in a heap that does not track referrers. It clears
 * all their slots first, so that between steps no slot points to a freed block.
 */
public final class Sweep {
    private final CollectorContext context;
    private final Heap heap;
    private final int deadMark;
    private final int limit;
    private int nextToClear = 1;
    private int nextSlot;
    private int nextToFree = 1;

    /** Starts the sweep. From now on no program can get a reference to an object with this mark. */
    public Sweep(CollectorContext context, int deadMark) {
        this.context = context;
        this.heap = context.heap();
        this.deadMark = deadMark;
        this.limit = heap.refLimit();
        heap.setDeadMark(deadMark);
    }

    /** Returns whether it is over. */
    public boolean step(int budget) {
        int left = budget;
        for (; left > 0 && nextToClear < limit; left--) {
            int slots = isDead(nextToClear) ? heap.slots(nextToClear) : 0;
            if (nextSlot < slots) {
                heap.replaceSlotSilently(nextToClear, nextSlot++, 0);
            }
            if (nextSlot == slots) {
                nextToClear++;
                nextSlot = 0;
            }
        }
        for (; left > 0 && nextToFree < limit; left--, nextToFree++) {
            if (heap.exists(nextToFree)) {
                context.visit();
            }
            if (isDead(nextToFree)) {
                heap.free(nextToFree);
            }
        }
        if (nextToFree < limit) {
            return false;
        }
        heap.setDeadMark(Heap.NO_MARK);
        return true;
    }

    private boolean isDead(int ref) {
        return heap.exists(ref) && heap.mark(ref) == deadMark;
    }
}
