package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Finds the free neighbours of a block in constant time, like Knuth's boundary tags. Two free blocks must never be
 * adjacent.
 *
 * <p>Blocks in use have no header, so the tags are in a bit vector with one bit for each unit. A small free block sets
 * all its bits, and its size is the length of that run. So its own memory, which is seldom in the cache, is not
 * touched. A large free block sets a run at each end that is longer than any small block, and stores its size in word 0
 * of its first and last unit.
 */
final class BoundaryTags {
    static final int MAX_SMALL_UNITS = 16;

    /** A group has {@code 1 << GROUP_BITS} units, which {@link #smallBlocksIn} examines at once. */
    static final int GROUP_BITS = 5;

    private static final int SIZE = 0;
    private static final int LARGE_BLOCK_RUN = MAX_SMALL_UNITS + 1;

    /**
     * The vector has this many clear bits before unit 0, and more after the last, so that reads need no bounds check.
     */
    private static final int MARGIN_BITS = Long.SIZE;

    private static final long[] NO_BITS = {};

    private final Memory memory;
    private long[] bits = NO_BITS;

    BoundaryTags(Memory memory) {
        this.memory = memory;
    }

    void grow(int capacity) {
        bits = Arrays.copyOf(bits, ((capacity + MARGIN_BITS) >>> 6) + 2);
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
        if (units <= 2 * LARGE_BLOCK_RUN) {
            flip(block, units);
        } else {
            flip(block, LARGE_BLOCK_RUN);
            flip(block + units - LARGE_BLOCK_RUN, LARGE_BLOCK_RUN);
        }
    }

    private void flip(int unit, int count) {
        int from = unit + MARGIN_BITS;
        long run = (1L << count) - 1;
        bits[from >>> 6] ^= run << from;
        bits[(from >>> 6) + 1] ^= (run >>> 1) >>> ~from;
    }

    /** The bits of the 64 units from this one on, with this one in the lowest bit. */
    private long bitsFrom(int unit) {
        int from = unit + MARGIN_BITS;
        return (bits[from >>> 6] >>> from) | ((bits[(from >>> 6) + 1] << 1) << ~from);
    }

    /** The size of the free block that ends where this block starts, or 0. */
    int freeBefore(int block) {
        int run = Long.numberOfLeadingZeros(~bitsFrom(block - Long.SIZE));
        return run < LARGE_BLOCK_RUN ? run : memory.get(block - 1, SIZE);
    }

    /** The size of the block that starts here if it is free, or 0. */
    int freeAt(int block) {
        int run = Long.numberOfTrailingZeros(~bitsFrom(block));
        return run < LARGE_BLOCK_RUN ? run : memory.get(block, SIZE);
    }

    /**
     * Returns a mask with one bit for each unit of the group. It is set where a free block of exactly this size starts.
     */
    int smallBlocksIn(int group, int units) {
        long free = bitsFrom((group << GROUP_BITS) - 1);
        // Keep the bits at which a run of at least that many set bits starts. Each step doubles the length that is
        // checked.
        long runStarts = free;
        for (int covered = 1, step = 0; step < 4; step++) {
            int shift = Math.min(covered, units - covered);
            runStarts &= runStarts >>> shift;
            covered += shift;
        }
        return (int) ((runStarts & ~(free << 1) & ~(free >>> units)) >>> 1);
    }
}
