package dev.backchain.alloc;

/**
 * Hands out blocks of the range from 0 to its capacity, which starts at 0.
 *
 * <p>Offsets and sizes are in bytes. Offsets are multiples of {@link #UNIT_BYTES}, and sizes are rounded up to it. An
 * allocator may keep its records in the free parts of its arena, and never touches the bytes that it has handed out.
 */
public interface Allocator {
    int UNIT_BYTES = 16;

    /** What {@link #allocate} returns when no free block is large enough. */
    long FULL = -1;

    /** Returns the offset of a block of at least {@code bytes}, which is positive, or {@link #FULL}. */
    long allocate(long bytes);

    /** Takes a block back; {@code bytes} is what was asked for it. */
    void free(long offset, long bytes);

    /** Raises the capacity to a multiple of the unit. The caller has already made the arena that large. */
    void grow(long capacityBytes);

    /** Bytes handed out and not yet freed, with rounding and the allocator's own headers. */
    long usedBytes();

    /** A larger request fails at any capacity, so growing for it is of no use. */
    default long maxRequestBytes() {
        return Long.MAX_VALUE;
    }

    /** How many blocks all requests so far have examined. It is 0 if the allocator does not count them. */
    default long examinedBlocks() {
        return 0;
    }

    /** The bytes that the allocator keeps for itself just before each offset that it returns. */
    default int headerBytes() {
        return 0;
    }

    /**
     * The size of the free block that starts here, for drawing the heap. An allocator that does not divide its free
     * space into blocks returns 0, which means that the free space reaches to the next block in use.
     */
    default long freeBlockBytes(long offset) {
        return 0;
    }

    /** Starts moving all blocks together. Nothing else may be called until it is finished. By default every block stays. */
    default Compaction compact() {
        return new Compaction() {
            @Override
            public long place(long offset, long bytes) {
                return offset;
            }

            @Override
            public void finish() {
                // Nothing has changed.
            }
        };
    }

    /** Chooses the new place of each block. The caller moves the contents. */
    interface Compaction {
        /**
         * Called once for every allocated block, in order of offset. Returns the block's new offset, which is no higher
         * than the old one and overlaps no block placed before. It must not write to this block or to later ones.
         */
        long place(long offset, long bytes);

        /** Called when every block has been moved; all the rest is free. */
        void finish();
    }
}
