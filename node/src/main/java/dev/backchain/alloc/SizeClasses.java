package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Free blocks in one doubly linked list for each class of sizes, as in TLSF (Masmano, Ripoll, Crespo and Real). A size
 * below 32 units is a class of its own; above, each power of two has 16 classes. Words 1 and 2 of a block are its links.
 * The smallest sizes are left to {@link SmallBlocks}.
 */
final class SizeClasses {
    private static final int NEXT = 1;
    private static final int PREVIOUS = 2;
    private static final int SUBCLASS_BITS = 4;

    /** Only some blocks of a request's own class are large enough. Trying just a few keeps the time constant. */
    private static final int MAX_TRIES = 8;

    private static final int[] NO_HEADS = {};
    private static final long[] NO_BITS = {};

    private final Memory memory;
    private final BoundaryTags tags;
    private final SmallBlocks small;
    private int[] heads = NO_HEADS;
    /** One bit for each size class that has a block. */
    private long[] occupied = NO_BITS;

    /** One bit for each word of {@link #occupied} that is not zero. */
    private int occupiedWords;

    private long examined;

    SizeClasses(Memory memory, BoundaryTags tags) {
        this.memory = memory;
        this.tags = tags;
        this.small = new SmallBlocks(tags);
    }

    void grow(int capacity) {
        int known = heads.length;
        heads = Arrays.copyOf(heads, classOf(capacity) + 1);
        Arrays.fill(heads, known, heads.length, Units.NONE);
        occupied = Arrays.copyOf(occupied, (heads.length >>> 6) + 1);
    }

    void clear() {
        Arrays.fill(heads, Units.NONE);
        Arrays.fill(occupied, 0);
        occupiedWords = 0;
        small.clear();
        tags.clear();
    }

    long examined() {
        return examined;
    }

    /**
     * Finds a free block of at least this size, or {@link Units#NONE}, and leaves it in its list. The size must not
     * exceed the capacity.
     */
    int find(int units) {
        int block = units <= BoundaryTags.MAX_SMALL_UNITS ? small.find(units) : Units.NONE;
        if (block == Units.NONE) {
            return findLarge(units);
        }
        examined++;
        return block;
    }

    private int findLarge(int units) {
        if (occupiedWords == 0) {
            return Units.NONE;
        }
        int sizeClass = classOf(units);
        int block = heads[sizeClass];
        for (int tries = 0; block != Units.NONE && tries < MAX_TRIES; tries++) {
            examined++;
            if (tags.freeAt(block) >= units) {
                return block;
            }
            block = memory.get(block, NEXT);
        }
        return firstBlockFromClass(sizeClass + 1);
    }

    private int firstBlockFromClass(int sizeClass) {
        int word = sizeClass >>> 6;
        long classes = occupied[word] & (-1L << sizeClass);
        if (classes == 0) {
            int higherWords = occupiedWords & (-2 << word);
            if (higherWords == 0) {
                return Units.NONE;
            }
            word = Integer.numberOfTrailingZeros(higherWords);
            classes = occupied[word];
        }
        examined++;
        return heads[(word << 6) + Long.numberOfTrailingZeros(classes)];
    }

    void add(int block, int units) {
        if (units <= BoundaryTags.MAX_SMALL_UNITS) {
            small.add(block, units);
        } else {
            link(block, units);
        }
    }

    void remove(int block, int units) {
        if (units <= BoundaryTags.MAX_SMALL_UNITS) {
            small.remove(block, units);
        } else {
            unlink(block, units);
        }
    }

    private void link(int block, int units) {
        int sizeClass = classOf(units);
        int next = heads[sizeClass];
        tags.tag(block, units);
        memory.set(block, NEXT, next);
        heads[sizeClass] = block;
        if (next == Units.NONE) {
            occupied[sizeClass >>> 6] |= 1L << sizeClass;
            occupiedWords |= 1 << (sizeClass >>> 6);
        } else {
            memory.set(next, PREVIOUS, block);
        }
    }

    /** The first block's link to its predecessor is never read, so it is not updated. That saves a cache miss. */
    private void unlink(int block, int units) {
        int sizeClass = classOf(units);
        int next = memory.get(block, NEXT);
        tags.untag(block, units);
        if (heads[sizeClass] == block) {
            heads[sizeClass] = next;
            if (next == Units.NONE) {
                markEmpty(sizeClass);
            }
            return;
        }
        int previous = memory.get(block, PREVIOUS);
        memory.set(previous, NEXT, next);
        if (next != Units.NONE) {
            memory.set(next, PREVIOUS, previous);
        }
    }

    private void markEmpty(int sizeClass) {
        int word = sizeClass >>> 6;
        occupied[word] &= ~(1L << sizeClass);
        if (occupied[word] == 0) {
            occupiedWords &= ~(1 << word);
        }
    }

    private static int classOf(int units) {
        int shift = Math.max(0, Integer.SIZE - 1 - SUBCLASS_BITS - Integer.numberOfLeadingZeros(units));
        return (shift << SUBCLASS_BITS) + (units >>> shift);
    }
}
