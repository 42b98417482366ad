package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Finds the free neighbours of a block in constant time, after Knuth. Word 0 of a free block's first and last unit
 * holds its size. Blocks in use have no header, so one bit a unit, kept aside, says which units are such tags.
 */
final class BoundaryTags {
    private static final int SIZE = 0;
    private static final long[] NO_TAGS = {};

    private final Memory memory;
    private long[] tagged = NO_TAGS;

    BoundaryTags(Memory memory) {
        this.memory = memory;
    }

    void grow(int capacity) {
        tagged = Arrays.copyOf(tagged, (capacity >>> 6) + 1);
    }

    void clear() {
        Arrays.fill(tagged, 0);
    }

    void tag(int block, int units) {
        int last = block + units - 1;
        memory.set(block, SIZE, units);
        memory.set(last, SIZE, units);
        tagged[block >>> 6] |= 1L << block;
        tagged[last >>> 6] |= 1L << last;
    }

    void untag(int block, int units) {
        int last = block + units - 1;
        tagged[block >>> 6] &= ~(1L << block);
        tagged[last >>> 6] &= ~(1L << last);
    }

    int size(int freeBlock) {
        return memory.get(freeBlock, SIZE);
    }

    /** The size of the free block that ends where this block starts, or 0. */
    int freeBefore(int block) {
        return block == 0 ? 0 : freeAt(block - 1);
    }

    /** The size of the free block that has an end on this unit, or 0. */
    int freeAt(int unit) {
        return (tagged[unit >>> 6] & (1L << unit)) == 0 ? 0 : size(unit);
    }
}
