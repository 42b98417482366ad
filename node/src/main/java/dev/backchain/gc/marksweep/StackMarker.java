package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Marks with a stack of a given capacity. A block that does not fit stays grey, and a scan along the master pointers
 * finds it again. With no limit this is the usual stack marker, and with a capacity of 0 it is the constant-space scan.
 */
final class StackMarker implements Marker {
    private final CollectorContext context;
    private final Heap heap;
    private final Marks marks;
    private final int capacity;
    private final IntArrayList stack = new IntArrayList();
    private int greys;

    /** A scan runs to its last block. The next one covers the blocks that turned grey behind it. */
    private int nextToScan;

    private int lastToScan;
    private int lowestBehind = Integer.MAX_VALUE;
    private int highestBehind;

    StackMarker(CollectorContext context, Marks marks, int capacity) {
        this.context = context;
        this.heap = context.heap();
        this.marks = marks;
        this.capacity = capacity;
    }

    @Override
    public void start(int ref) {
        nextToScan = Integer.MAX_VALUE;
        lastToScan = 0;
        reach(ref);
    }

    @Override
    public int step(int budget) {
        int used = 0;
        while (used < budget && !isIdle()) {
            used += 1 + (stack.isEmpty() ? scanOne() : follow(stack.popInt()));
        }
        return used;
    }

    @Override
    public boolean isIdle() {
        return stack.isEmpty() && greys == 0;
    }

    private int scanOne() {
        if (nextToScan > lastToScan) {
            nextToScan = lowestBehind;
            lastToScan = highestBehind;
            lowestBehind = Integer.MAX_VALUE;
            highestBehind = 0;
        }
        int ref = nextToScan++;
        if (!heap.exists(ref)) {
            return 0;
        }
        if (heap.mark(ref) != Marks.GREY) {
            // Passing over a block counts as a visit, since it is what the lack of a stack costs.
            context.visit();
            return 0;
        }
        greys--;
        heap.setMark(ref, Marks.BLACK);
        return follow(ref);
    }

    private int follow(int ref) {
        int slots = heap.slots(ref);
        for (int i = 0; i < slots; i++) {
            int target = heap.slot(ref, i);
            if (marks.isWhite(target)) {
                reach(target);
            }
        }
        return slots;
    }

    private void reach(int ref) {
        if (heap.slots(ref) == 0) {
            marks.mark(ref, Marks.BLACK);
        } else if (stack.size() < capacity) {
            marks.mark(ref, Marks.BLACK);
            stack.add(ref);
        } else {
            marks.mark(ref, Marks.GREY);
            greys++;
            if (ref >= nextToScan) {
                lastToScan = Math.max(lastToScan, ref);
            } else {
                lowestBehind = Math.min(lowestBehind, ref);
                highestBehind = Math.max(highestBehind, ref);
            }
        }
    }
}
