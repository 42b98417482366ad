package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import java.util.List;

/** Plays a trace one operation at a time, for those who want to see the heap after each. */
public final class AllocSteps {
    /** Of a large heap, only this many blocks are printed on each side of the last change. */
    private static final int NEARBY_BLOCKS = 50;

    /**
     * One operation.
     *
     * @param size what it asked for, as it was typed; empty for a free
     * @param existed whether the block had a place before
     * @param offset what it got or freed, or {@link Allocator#FULL}
     */
    public record Step(
            int number,
            String name,
            String size,
            boolean existed,
            long offset,
            long examined,
            List<HeapAction> actions) {}

    private final MallocTrace trace;
    private final NamedBlocks heap;
    private int played;

    public AllocSteps(MallocTrace trace, AllocatorSetup setup) {
        this.trace = trace;
        this.heap = new NamedBlocks(setup, true);
    }

    public boolean hasNext() {
        return played < trace.operations();
    }

    public Step next() {
        String name = trace.blockName(trace.block(played));
        long bytes = trace.bytes(played);
        boolean frees = bytes == MallocTrace.FREE;
        String size = frees ? "" : trace.typedSize(played);
        boolean existed = heap.contains(name);
        long examinedBefore = heap.examinedBlocks();
        long start = frees ? heap.remove(name) : heap.place(name, bytes);
        long offset = start == Allocator.FULL ? start : start + heap.headerBytes();
        played++;
        return new Step(
                played, name, size, existed, offset, heap.examinedBlocks() - examinedBefore, heap.takeActions());
    }

    public BlockMap map() {
        return heap.map();
    }

    public BlockMap mapNearChange() {
        return heap.mapNearChange(NEARBY_BLOCKS);
    }
}
