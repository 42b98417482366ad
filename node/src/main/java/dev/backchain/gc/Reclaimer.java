package dev.backchain.gc;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Frees what nothing refers to, and then what that pointed to, in bounded steps and without recursion. */
public final class Reclaimer {
    /** Giving a block back takes about as long as looking at this many slots. */
    private static final int FREE_COST = 3;

    private final Heap heap;
    private final IntArrayList doomed = new IntArrayList();
    private int current;
    private int slotsLeft;

    /** The plan must have asked for a tracking that counts referrers. */
    public Reclaimer(CollectorContext context) {
        this.heap = context.heap();
    }

    /** Call when a block has lost a reference. Returns whether it was the last. */
    public boolean claim(int ref) {
        if (!heap.isUnreferenced(ref)) {
            return false;
        }
        if (heap.isProxy(ref)) {
            // At once, because a new reference to its object may arrive at any time.
            heap.free(ref);
        } else {
            heap.setDying(ref);
            doomed.add(ref);
        }
        return true;
    }

    /** Returns how much of the budget it used. */
    public int step(int budget) {
        int used = 0;
        for (; used < budget && !isIdle(); used++) {
            if (current == 0) {
                current = doomed.popInt();
                slotsLeft = heap.slots(current);
            }
            if (slotsLeft > 0) {
                heap.setSlot(current, --slotsLeft, 0);
            }
            if (slotsLeft == 0) {
                heap.free(current);
                used += FREE_COST;
                current = 0;
            }
        }
        return Math.min(used, budget);
    }

    /** Whether all that was claimed has been freed. */
    public boolean isIdle() {
        return current == 0 && doomed.isEmpty();
    }
}
