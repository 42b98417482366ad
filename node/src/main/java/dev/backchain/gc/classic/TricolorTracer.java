package dev.backchain.gc.classic;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Colours in the objects' headers. Black and white change places when a collection begins. */
final class TricolorTracer implements Tracer {
    private static final int GREY = 1;

    private final CollectorContext context;
    private final Heap heap;
    private final IntArrayList grey = new IntArrayList();
    private int black = 2;
    private int current;
    private int slotsLeft;

    TricolorTracer(CollectorContext context) {
        this.context = context;
        this.heap = context.heap();
    }

    @Override
    public void begin() {
        black = whiteMark();
    }

    @Override
    public int whiteMark() {
        return black ^ 1;
    }

    @Override
    public int created(int ref) {
        heap.setMark(ref, black);
        return 0;
    }

    @Override
    public void reach(int ref) {
        context.visit();
        context.wroteTo(ref);
        if (heap.slots(ref) == 0) {
            heap.setMark(ref, black);
        } else {
            heap.setMark(ref, GREY);
            grey.add(ref);
        }
    }

    @Override
    public int trace(int budget) {
        int used = 0;
        for (; used < budget && (slotsLeft > 0 || !grey.isEmpty()); used++) {
            if (slotsLeft == 0) {
                current = grey.popInt();
                slotsLeft = heap.slots(current);
            }
            int target = heap.slot(current, --slotsLeft);
            if (target != 0 && heap.mark(target) == whiteMark()) {
                reach(target);
            }
            if (slotsLeft == 0) {
                heap.setMark(current, black);
            }
        }
        return used;
    }
}
