package dev.backchain.alloc;

/**
 * Segregated size classes: constant time for each request, with nearly the utilisation of best fit.
 *
 * <p>A request tries three places. The quick lists hold a few small blocks that were just freed and not yet merged.
 * The {@link SizeClasses} hold merged blocks. The space from {@link #top} on comes last, and only after the quick lists
 * have been merged, so that they never make the heap larger.
 */
final class Segregated implements Allocator {
    private static final int MAX_QUICK_UNITS = 16;

    /** Bounds the pause in which the quick lists are merged. */
    private static final int MAX_QUICK_BLOCKS = 32;

    private static final int QUICK_NEXT = 1;

    private final Memory memory;
    private final BoundaryTags tags;
    private final SizeClasses classes;

    /** For each size, the length of its quick list and then the head, side by side. */
    private final int[] quick = new int[2 * (MAX_QUICK_UNITS + 1)];

    /** One bit for each size whose quick list may hold a block. */
    private int quickSizes;

    private int top;
    private int capacity;
    private int used;
    private long examined;

    Segregated(Memory memory) {
        this.memory = memory;
        this.tags = new BoundaryTags(memory);
        this.classes = new SizeClasses(memory, tags);
    }

    @Override
    public long allocate(long bytes) {
        int units = Units.of(bytes);
        int block = units <= MAX_QUICK_UNITS && quick[2 * units] > 0 ? popQuick(units) : carve(units);
        if (block == Units.NONE) {
            return FULL;
        }
        used += units;
        return Units.bytes(block);
    }

    private int popQuick(int units) {
        int block = quick[2 * units + 1];
        quick[2 * units]--;
        quick[2 * units + 1] = memory.get(block, QUICK_NEXT);
        examined++;
        return block;
    }

    private int carve(int units) {
        if (units > capacity) {
            return Units.NONE;
        }
        if (units > MAX_QUICK_UNITS) {
            // Unmerged blocks would chop up the holes that a large request needs.
            mergeQuickLists();
        }
        int block = classes.find(units);
        if (block == Units.NONE && quickSizes != 0) {
            mergeQuickLists();
            block = classes.find(units);
        }
        if (block == Units.NONE) {
            return carveTop(units);
        }
        int size = tags.size(block);
        classes.remove(block, size);
        if (size > units) {
            classes.add(block + units, size - units);
        }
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
        if (units <= MAX_QUICK_UNITS && quick[2 * units] < MAX_QUICK_BLOCKS) {
            memory.set(block, QUICK_NEXT, quick[2 * units + 1]);
            quick[2 * units]++;
            quick[2 * units + 1] = block;
            quickSizes |= 1 << units;
        } else {
            merge(block, units);
        }
    }

    private void merge(int block, int units) {
        int before = tags.freeBefore(block);
        int start = block - before;
        int end = block + units;
        if (before > 0) {
            classes.remove(start, before);
        }
        if (end == top) {
            top = start;
            return;
        }
        int after = tags.freeAt(end);
        if (after > 0) {
            classes.remove(end, after);
        }
        classes.add(start, before + units + after);
    }

    private void mergeQuickLists() {
        for (; quickSizes != 0; quickSizes &= quickSizes - 1) {
            int units = Integer.numberOfTrailingZeros(quickSizes);
            while (quick[2 * units] > 0) {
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
        return new Sliding(end -> top = end);
    }
}
