package dev.backchain.gc;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** Frees what nothing refers to, and then what that pointed to, in bounded steps and without recursion. */
public final class Reclaimer {
    /** Freeing a block takes about as long as looking at this many slots. */
    private static final int FREE_COST = 3;

    private final CollectorContext context;
    private final Heap heap;
    private final IntArrayList unreferenced = new IntArrayList();

    /** The objects to demolish. They are kept by id, since one may be freed and its ref used again before its turn. */
    private final LongArrayList deadIds = new LongArrayList();

    private long clearingId;
    private int nextToClear;
    private int current;
    private int slotsLeft;

    /** The plan must have asked for a tracking that counts referrers. */
    public Reclaimer(CollectorContext context) {
        this.context = context;
        this.heap = context.heap();
    }

    /** Call when a block has lost a reference. If that was the last, the block will be freed, and this returns true. */
    public boolean claim(int ref) {
        if (!heap.isUnreferenced(ref)) {
            return false;
        }
        if (heap.isProxy(ref)) {
            // A proxy is freed at once, because a new reference to its object may arrive at any time.
            heap.free(ref);
        } else {
            heap.setDying(ref);
            unreferenced.add(ref);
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
        deadIds.add(heap.id(ref));
    }

    /** Returns how much of the budget it used. */
    public int step(int budget) {
        int used = 0;
        for (; used < budget && !isIdle(); used++) {
            if (current == 0 && unreferenced.isEmpty()) {
                clearOneSlot();
                continue;
            }
            if (current == 0) {
                current = unreferenced.popInt();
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
        return current == 0 && unreferenced.isEmpty() && clearingId == 0 && deadIds.isEmpty();
    }

    private void clearOneSlot() {
        if (clearingId == 0) {
            clearingId = deadIds.popLong();
            nextToClear = 0;
        }
        int ref = heap.find(clearingId);
        if (ref != 0 && nextToClear < heap.slots(ref)) {
            heap.clearSlot(ref, nextToClear++);
        } else {
            clearingId = 0;
        }
    }
}
