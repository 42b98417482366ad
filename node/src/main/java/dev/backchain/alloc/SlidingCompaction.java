package dev.backchain.alloc;

import java.util.function.IntConsumer;

/** Compaction for blocks that need no header or alignment: each is placed straight after the one before. */
final class SlidingCompaction implements Allocator.Compaction {
    private final IntConsumer onFinish;
    private int end;

    /** {@code onFinish} is given the first free unit when all blocks have been placed. */
    SlidingCompaction(IntConsumer onFinish) {
        this.onFinish = onFinish;
    }

    @Override
    public long place(long offset, long bytes) {
        int block = end;
        end += Units.of(bytes);
        return Units.bytes(block);
    }

    @Override
    public void finish() {
        onFinish.accept(end);
    }
}
