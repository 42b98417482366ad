package dev.backchain.gc.classic;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.Semispaces;

/** Reaches a block by copying it. The grey blocks are those between the scan pointer and the free pointer. */
final class CopyingTracer implements Tracer {
    private final CollectorContext context;
    private final Heap heap;
    private final Semispaces spaces;

    CopyingTracer(CollectorContext context) {
        this.context = context;
        this.heap = context.heap();
        this.spaces = heap.semispaces();
    }

    @Override
    public void begin() {
        spaces.flip();
    }

    @Override
    public int whiteMark() {
        return spaces.toMark() ^ 1;
    }

    /** A new block lies ahead of the scan pointer, which will have to pass its slots and its header. */
    @Override
    public int created(int ref) {
        heap.setMark(ref, spaces.toMark());
        return heap.slots(ref) + 1;
    }

    @Override
    public void reach(int ref) {
        context.visit();
        spaces.evacuate(ref);
    }

    @Override
    public int trace(int budget) {
        int used = 0;
        for (; used < budget && !spaces.isScanned(); used++) {
            if (spaces.scanOne()) {
                context.visit();
            }
        }
        return used;
    }

    @Override
    public void repairSlots() {
        spaces.forwardSlots();
    }

    @Override
    public void end() {
        heap.space().notePeak();
        spaces.releaseFromSpace();
    }
}
