package dev.backchain.alloc;

/**
 * Segregated size classes: constant time for each request, with nearly the utilisation of best fit.
 *
 * <p>A request tries three places. The quick lists hold a few small blocks that were just freed and not yet merged.
 * The {@link SizeClasses} hold merged blocks. The space from {@link #top} on comes last, and only after the quick lists
 * have been merged, so that they never make the heap larger.
 *
 * <p>The large free block that changed last is the open block. It is in no class and has no tags, so that a row of
 * neighbours is freed or allocated by moving one of its ends.
 */
final class Segregated implements Allocator {
    private static final int MAX_QUICK_UNITS = 16;

    /** Bounds the pause in which the quick lists are merged. */
    private static final int MAX_QUICK_BLOCKS = 32;

    private static final int[] NO_BLOCKS = {};

    private final BoundaryTags tags;
    private final SizeClasses classes;

    private final int[] quickCounts = new int[MAX_QUICK_UNITS + 1];

    /** One stack for each size, end to end. Made at the first free. */
    private int[] quickBlocks = NO_BLOCKS;

    /** One bit for each size whose quick list may hold a block. */
    private int quickSizes;

    private int openStart = Units.NONE;
    private int openEnd = Units.NONE;
    private int top;
    private int capacity;
    private int used;
    private long examined;

    Segregated(Memory memory) {
        this.tags = new BoundaryTags(memory);
        this.classes = new SizeClasses(memory, tags);
    }

    @Override
    public long allocate(long bytes) {
        int units = Units.of(bytes);
        int block = units <= MAX_QUICK_UNITS && quickCounts[units] > 0 ? popQuick(units) : carve(units);
        if (block == Units.NONE) {
            return FULL;
        }
        used += units;
        return Units.bytes(block);
    }

    private int popQuick(int units) {
        examined++;
        return quickBlocks[(units - 1) * MAX_QUICK_BLOCKS + --quickCounts[units]];
    }

    private void pushQuick(int block, int units) {
        if (quickBlocks.length == 0) {
            quickBlocks = new int[MAX_QUICK_UNITS * MAX_QUICK_BLOCKS];
        }
        quickBlocks[(units - 1) * MAX_QUICK_BLOCKS + quickCounts[units]++] = block;
        quickSizes |= 1 << units;
    }

    private int carve(int units) {
        if (units > capacity) {
            return Units.NONE;
        }
        if (used == top) {
            return carveTop(units);
        }
        if (units > MAX_QUICK_UNITS) {
            // Unmerged blocks would chop up the holes that a large request needs.
            mergeQuickLists();
        }
        int block = carveHole(units);
        if (block == Units.NONE && quickSizes != 0) {
            mergeQuickLists();
            block = carveHole(units);
        }
        return block == Units.NONE ? carveTop(units) : block;
    }

    /** Splits the smaller of the open block and the one that the classes offer. */
    private int carveHole(int units) {
        int block = classes.find(units);
        int size = block == Units.NONE ? Integer.MAX_VALUE : tags.freeAt(block);
        int openSize = openEnd - openStart;
        if (openSize >= units && openSize < size) {
            examined++;
            block = openStart;
            size = openSize;
            dropOpen();
        } else if (block == Units.NONE) {
            return block;
        } else {
            classes.remove(block, size);
        }
        keep(block + units, block + size);
        return block;
    }

    private int carveTop(int units) {
        examined++;
        if (capacity - top < units) {
            return Units.NONE;
        }
        top += units;
        return top - units;
    }

    @Override
    public void free(long offset, long bytes) {
        int block = Units.of(offset);
        int units = Units.of(bytes);
        used -= units;
        if (units <= MAX_QUICK_UNITS && quickCounts[units] < MAX_QUICK_BLOCKS) {
            pushQuick(block, units);
        } else {
            merge(block, units);
        }
    }

    private void merge(int block, int units) {
        int start = joinBefore(block);
        if (block + units == top) {
            top = start;
        } else {
            keep(start, joinAfter(block + units));
        }
    }

    /** Takes out the free block that ends here, if there is one, and returns its start. */
    private int joinBefore(int block) {
        if (block == openEnd) {
            int start = openStart;
            dropOpen();
            return start;
        }
        int size = tags.freeBefore(block);
        if (size > 0) {
            classes.remove(block - size, size);
        }
        return block - size;
    }

    /** Takes out the free block that starts here, if there is one, and returns its end. */
    private int joinAfter(int block) {
        if (block == openStart) {
            int end = openEnd;
            dropOpen();
            return end;
        }
        int size = tags.freeAt(block);
        if (size > 0) {
            classes.remove(block, size);
        }
        return block + size;
    }

    /** Records free space that has no free neighbour. */
    private void keep(int start, int end) {
        if (end - start > BoundaryTags.MAX_SMALL_UNITS) {
            if (openStart != Units.NONE) {
                classes.add(openStart, openEnd - openStart);
            }
            openStart = start;
            openEnd = end;
        } else if (end > start) {
            classes.add(start, end - start);
        }
    }

    private void dropOpen() {
        openStart = Units.NONE;
        openEnd = Units.NONE;
    }

    private void mergeQuickLists() {
        for (; quickSizes != 0; quickSizes &= quickSizes - 1) {
            int units = Integer.numberOfTrailingZeros(quickSizes);
            while (quickCounts[units] > 0) {
                merge(popQuick(units), units);
            }
        }
    }

    @Override
    public void grow(long capacityBytes) {
        capacity = Units.of(capacityBytes);
        tags.grow(capacity);
        classes.grow(capacity);
    }

    @Override
    public long usedBytes() {
        return Units.bytes(used);
    }

    @Override
    public long examinedBlocks() {
        return examined + classes.examined();
    }

    @Override
    public Compaction compact() {
        mergeQuickLists();
        classes.clear();
        dropOpen();
        return new Sliding(end -> top = end);
    }
}
