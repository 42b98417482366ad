package dev.backchain.alloc;

/**
 * Segregated size classes: constant time for each request, with nearly the utilisation of best fit.
 *
 * <p>A request tries three places. First come the quick lists, which hold a few small blocks that were just freed and
 * are not yet merged. Then come the {@link SizeClasses}, which hold merged blocks. Last comes the unused space from
 * {@link #top} on. The quick lists are merged before that is used, so they never make the heap larger.
 *
 * <p>The large free block that changed last is called the open block. It is in no size class and has no boundary tags.
 * So when adjacent blocks are freed or allocated one after another, only one of its ends has to move.
 */
final class Segregated implements Allocator {
    private static final int MAX_QUICK_UNITS = 16;

    /** Bounds the pause in which the quick lists are merged. */
    private static final int MAX_QUICK_BLOCKS = 32;

    private static final int[] NO_BLOCKS = {};

    private final BoundaryTags tags;
    private final SizeClasses classes;

    private final int[] quickCounts = new int[MAX_QUICK_UNITS + 1];

    /** The quick lists: one stack for each size, all in one array. It is created by the first free. */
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
        int block = units <= MAX_QUICK_UNITS && quickCounts[units] > 0 ? popQuick(units) : allocateMerged(units);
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

    private int allocateMerged(int units) {
        if (units > capacity) {
            return Units.NONE;
        }
        if (used == top) {
            return allocateFromTop(units);
        }
        if (units > MAX_QUICK_UNITS) {
            // Unmerged blocks would split the holes that a large request needs.
            mergeQuickLists();
        }
        int block = allocateFromHole(units);
        if (block == Units.NONE && quickSizes != 0) {
            mergeQuickLists();
            block = allocateFromHole(units);
        }
        return block == Units.NONE ? allocateFromTop(units) : block;
    }

    /** Allocates from the open block or from a block of the size classes, whichever is the smaller that fits. */
    private int allocateFromHole(int units) {
        int block = classes.find(units);
        int size = block == Units.NONE ? Integer.MAX_VALUE : tags.freeAt(block);
        int openSize = openEnd - openStart;
        if (openSize >= units && openSize < size) {
            examined++;
            block = openStart;
            size = openSize;
            clearOpenBlock();
        } else if (block == Units.NONE) {
            return block;
        } else {
            classes.remove(block, size);
        }
        addFree(block + units, block + size);
        return block;
    }

    private int allocateFromTop(int units) {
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
        int start = takeFreeBefore(block);
        if (block + units == top) {
            top = start;
        } else {
            addFree(start, takeFreeAfter(block + units));
        }
    }

    /** Takes out the free block that ends here, if there is one, and returns its start. */
    private int takeFreeBefore(int block) {
        if (block == openEnd) {
            int start = openStart;
            clearOpenBlock();
            return start;
        }
        int size = tags.freeBefore(block);
        if (size > 0) {
            classes.remove(block - size, size);
        }
        return block - size;
    }

    /** Takes out the free block that starts here, if there is one, and returns its end. */
    private int takeFreeAfter(int block) {
        if (block == openStart) {
            int end = openEnd;
            clearOpenBlock();
            return end;
        }
        int size = tags.freeAt(block);
        if (size > 0) {
            classes.remove(block, size);
        }
        return block + size;
    }

    /** Adds a free block whose neighbours are both in use. A large one becomes the open block. */
    private void addFree(int start, int end) {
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

    private void clearOpenBlock() {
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

    /** The blocks of the quick lists are not merged yet, so free blocks may lie side by side. */
    @Override
    public long freeBlockBytes(long offset) {
        int block = Units.of(offset);
        for (int units = 1; units <= MAX_QUICK_UNITS; units++) {
            for (int i = 0; i < quickCounts[units]; i++) {
                if (quickBlocks[(units - 1) * MAX_QUICK_BLOCKS + i] == block) {
                    return Units.bytes(units);
                }
            }
        }
        if (block == top) {
            return Units.bytes(capacity - top);
        }
        return Units.bytes(block == openStart ? openEnd - openStart : tags.freeAt(block));
    }

    @Override
    public Compaction compact() {
        mergeQuickLists();
        classes.clear();
        clearOpenBlock();
        return new SlidingCompaction(end -> top = end);
    }
}
