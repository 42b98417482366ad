package dev.backchain.gc.classic;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.Semispaces;

/** To reach a block is to copy it. The blocks between the scan and the free pointer are the grey ones. */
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

    /** It lies ahead of the scan pointer, which has to pass its slots and its header. */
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
    public void mend() {
        spaces.mendSlots();
    }

    @Override
    public void end() {
        heap.space().notePeak();
        spaces.releaseFromSpace();
    }
}
