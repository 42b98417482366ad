package dev.backchain.alloc;

import java.util.function.IntConsumer;

/** Compaction for blocks without headers or alignment: each follows the last. */
final class Sliding implements Allocator.Compaction {
    private final IntConsumer freeFrom;
    private int end;

    /** When all is moved, {@code freeFrom} is told the first free unit. */
    Sliding(IntConsumer freeFrom) {
        this.freeFrom = freeFrom;
    }

    @Override
    public long place(long offset, long bytes) {
        int block = end;
        end += Units.of(bytes);
        return Units.bytes(block);
    }

    @Override
    public void finish() {
        freeFrom.accept(end);
    }
}
