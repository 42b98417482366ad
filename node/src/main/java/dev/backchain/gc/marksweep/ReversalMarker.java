package dev.backchain.gc.marksweep;

import dev.backchain.heap.Heap;

/**
 * Schorr and Waite's marker, which needs no stack. Each slot that it goes down by is reversed to point to the block
 * before, and a word in each block's header says which slot that is.
 */
final class ReversalMarker implements Marker {
    private final Heap heap;
    private final Marks marks;
    private int current;
    private int parent;

    /** The start of the path to the current block, while the pointers are restored. */
    private int pathStart;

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
                int child = heap.replaceSlotSilently(current, index, parent);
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
        pathStart = current;
        while (parent != 0) {
            int child = pathStart;
            pathStart = parent;
            parent = heap.replaceSlotSilently(pathStart, heap.spareWord(pathStart), child);
        }
    }

    @Override
    public void reversePointers() {
        while (pathStart != current) {
            int child = heap.replaceSlotSilently(pathStart, heap.spareWord(pathStart), parent);
            parent = pathStart;
            pathStart = child;
        }
    }

    private void retreat() {
        int child = current;
        current = parent;
        if (current != 0) {
            int index = heap.spareWord(current);
            parent = heap.replaceSlotSilently(current, index, child);
            heap.setSpareWord(current, index + 1);
        }
    }
}
