package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Finds the free neighbours of a block in constant time, after Knuth. Two free blocks must never touch.
 *
 * <p>Blocks in use have no header, so one bit a unit is kept aside. A small free block is just a run of set bits, and
 * its own memory, which is seldom in the cache, is not touched. A large one sets a longer run at each end, and has its
 * size in word 0 of its first and last unit.
 */
final class BoundaryTags {
    static final int MAX_SMALL_UNITS = 16;

    /** {@link #smallBlocksIn} looks at 2^this units at once. */
    static final int GROUP_BITS = 5;

    private static final int SIZE = 0;
    private static final int LARGE_RUN = MAX_SMALL_UNITS + 1;

    /** Clear bits lie before unit 0 and after the last, so that a window may overhang. */
    private static final int MARGIN = Long.SIZE;

    private static final long[] NO_BITS = {};

    private final Memory memory;
    private long[] bits = NO_BITS;

    BoundaryTags(Memory memory) {
        this.memory = memory;
    }

    void grow(int capacity) {
        bits = Arrays.copyOf(bits, ((capacity + MARGIN) >>> 6) + 2);
    }

    void clear() {
        Arrays.fill(bits, 0);
    }

    void tag(int block, int units) {
        if (units > MAX_SMALL_UNITS) {
            memory.set(block, SIZE, units);
            memory.set(block + units - 1, SIZE, units);
        }
        flipEnds(block, units);
    }

    void untag(int block, int units) {
        flipEnds(block, units);
    }

    private void flipEnds(int block, int units) {
        if (units <= 2 * LARGE_RUN) {
            flip(block, units);
        } else {
            flip(block, LARGE_RUN);
            flip(block + units - LARGE_RUN, LARGE_RUN);
        }
    }

    private void flip(int unit, int count) {
        int from = unit + MARGIN;
        long run = (1L << count) - 1;
        bits[from >>> 6] ^= run << from;
        bits[(from >>> 6) + 1] ^= (run >>> 1) >>> ~from;
    }

    /** The bits of 64 units, this one lowest. */
    private long window(int unit) {
        int from = unit + MARGIN;
        return (bits[from >>> 6] >>> from) | ((bits[(from >>> 6) + 1] << 1) << ~from);
    }

    /** The size of the free block that ends where this block starts, or 0. */
    int freeBefore(int block) {
        int run = Long.numberOfLeadingZeros(~window(block - Long.SIZE));
        return run < LARGE_RUN ? run : memory.get(block - 1, SIZE);
    }

    /** The size of the block that starts here if it is free, or 0. */
    int freeAt(int block) {
        int run = Long.numberOfTrailingZeros(~window(block));
        return run < LARGE_RUN ? run : memory.get(block, SIZE);
    }

    /** One bit for each unit of a group at which a free block of just this small size starts. */
    int smallBlocksIn(int group, int units) {
        long free = window((group << GROUP_BITS) - 1);
        // Four doublings leave the bits at which at least so many set bits start.
        long unbroken = free;
        for (int covered = 1, step = 0; step < 4; step++) {
            int shift = Math.min(covered, units - covered);
            unbroken &= unbroken >>> shift;
            covered += shift;
        }
        return (int) ((unbroken & ~(free << 1) & ~(free >>> units)) >>> 1);
    }
}
