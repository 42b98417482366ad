package dev.backchain.gc;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** Frees what nothing refers to, and then what that pointed to, in bounded steps and without recursion. */
public final class Reclaimer {
    /** Giving a block back takes about as long as looking at this many slots. */
    private static final int FREE_COST = 3;

    private final CollectorContext context;
    private final Heap heap;
    private final IntArrayList doomed = new IntArrayList();

    /** Ids, since the last pointer to one may go, and its ref be used again, before its turn. */
    private final LongArrayList demolished = new LongArrayList();

    private long clearing;
    private int nextToClear;
    private int current;
    private int slotsLeft;

    /** The plan must have asked for a tracking that counts referrers. */
    public Reclaimer(CollectorContext context) {
        this.context = context;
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

    /**
     * Condemns an object that has been found dead though it is still referred to, and clears its slots in later steps.
     * It is freed when its last reference has gone the same way.
     */
    public void demolish(int ref) {
        if (heap.isDying(ref)) {
            return;
        }
        if (heap.isRooted(ref)) {
            context.revived(heap.id(ref));
        }
        context.condemn(ref);
        demolished.add(heap.id(ref));
    }

    /** Returns how much of the budget it used. */
    public int step(int budget) {
        int used = 0;
        for (; used < budget && !isIdle(); used++) {
            if (current == 0 && doomed.isEmpty()) {
                clearOneSlot();
                continue;
            }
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

    /** Whether all that was claimed has been freed, and all that was demolished is clear. */
    public boolean isIdle() {
        return current == 0 && doomed.isEmpty() && clearing == 0 && demolished.isEmpty();
    }

    private void clearOneSlot() {
        if (clearing == 0) {
            clearing = demolished.popLong();
            nextToClear = 0;
        }
        int ref = heap.find(clearing);
        if (ref != 0 && nextToClear < heap.slots(ref)) {
            heap.clearSlot(ref, nextToClear++);
        } else {
            clearing = 0;
        }
    }
}
