package dev.backchain.dsm.moves;

import dev.backchain.heap.Heap;
import dev.backchain.heap.WeakTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntPredicate;

/** The objects that are to move together. An object and its weak reference are always in the same group. */
final class MoveGroup {
    final IntArrayList refs = new IntArrayList(1);

    private final MoveContext context;
    private final Heap heap;
    private final WeakTable weakTable;
    private final IntPredicate isMoving;
    private long bytes;

    MoveGroup(MoveContext context, IntPredicate isMoving) {
        this.context = context;
        this.heap = context.heap();
        this.weakTable = context.memory().weakTable();
        this.isMoving = isMoving;
    }

    long bytes() {
        return bytes;
    }

    /**
     * Adds an object with all that is weakly linked to it. Returns false, with nothing added, if one of them is in another
     * move, or may be garbage that a search is about to condemn.
     */
    boolean tryAdd(int ref) {
        int first = ref;
        while (alive(weakTable.referentOf(first)) != 0) {
            first = weakTable.referentOf(first);
        }
        for (int each = first; each != 0; each = alive(weakTable.weakReferenceTo(each))) {
            if (isMoving.test(each)
                    || (!heap.isRooted(each) && context.collector().isUnderSearch(each))) {
                return false;
            }
        }
        for (int each = first; each != 0; each = weakTable.weakReferenceTo(each)) {
            refs.add(each);
            bytes += heap.extents().blockBytes(each);
        }
        return true;
    }

    /** A dying object cannot go along, so its weak links are cleared now and not when it is freed. */
    private int alive(int ref) {
        if (ref != 0 && heap.isDying(ref)) {
            weakTable.clear(ref);
            return 0;
        }
        return ref;
    }
}
