package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Marks with a stack of some capacity. A block that finds it full stays grey, and a scan along the master pointers
 * finds it again. So with no bound this is the explicit stack, and with no room at all the constant-space scan.
 */
final class StackMarker implements Marker {
    private final CollectorContext context;
    private final Heap heap;
    private final Marks marks;
    private final int capacity;
    private final IntArrayList stack = new IntArrayList();
    private int greys;

    /** The scan goes on up to its end, and then again over the grey blocks that have turned up behind it. */
    private int next;

    private int end;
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
        next = Integer.MAX_VALUE;
        end = 0;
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
        if (next > end) {
            next = lowestBehind;
            end = highestBehind;
            lowestBehind = Integer.MAX_VALUE;
            highestBehind = 0;
        }
        int ref = next++;
        if (!heap.exists(ref)) {
            return 0;
        }
        if (heap.mark(ref) != Marks.GREY) {
            // The price of having no stack.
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
            if (ref >= next) {
                end = Math.max(end, ref);
            } else {
                lowestBehind = Math.min(lowestBehind, ref);
                highestBehind = Math.max(highestBehind, ref);
            }
        }
    }
}
