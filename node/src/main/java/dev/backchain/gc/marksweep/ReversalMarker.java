package dev.backchain.gc.marksweep;

import dev.backchain.heap.Heap;

/**
 * Schorr and Waite's marker. The way back is kept in the very slots that it went down by, and a header word says which
 * slot of each block that is.
 */
final class ReversalMarker implements Marker {
    private final Heap heap;
    private final Marks marks;
    private int current;
    private int parent;

    /** While the pointers are restored: where the path to the current block starts. */
    private int top;

    ReversalMarker(Heap heap, Marks marks) {
        this.heap = heap;
        this.marks = marks;
    }

    @Override
    public void start(int ref) {
        marks.mark(ref, Marks.BLACK);
        heap.setSpareWord(ref, 0);
        current = ref;
    }

    @Override
    public int step(int budget) {
        int used = 0;
        for (; used < budget && !isIdle(); used++) {
            int index = heap.spareWord(current);
            if (index == heap.slots(current)) {
                retreat();
            } else if (marks.isWhite(heap.slot(current, index))) {
                int child = heap.swapSlot(current, index, parent);
                parent = current;
                start(child);
            } else {
                heap.setSpareWord(current, index + 1);
            }
        }
        return used;
    }

    @Override
    public boolean isIdle() {
        return current == 0;
    }

    @Override
    public void restorePointers() {
        top = current;
        while (parent != 0) {
            int child = top;
            top = parent;
            parent = heap.swapSlot(top, heap.spareWord(top), child);
        }
    }

    @Override
    public void reversePointers() {
        while (top != current) {
            int child = heap.swapSlot(top, heap.spareWord(top), parent);
            parent = top;
            top = child;
        }
    }

    private void retreat() {
        int child = current;
        current = parent;
        if (current != 0) {
            int index = heap.spareWord(current);
            parent = heap.swapSlot(current, index, child);
            heap.setSpareWord(current, index + 1);
        }
    }
}
