package dev.backchain.alloc;

/** Exact best fit in logarithmic time: the free blocks are in a balanced tree, sorted by size and then by address. */
final class SizeTree implements Allocator {
    private final BoundaryTags tags;
    private KeyTree tree = new KeyTree();
    private int capacity;
    private int used;
    private long examined;

    SizeTree(Memory memory) {
        this.tags = new BoundaryTags(memory);
    }

    @Override
    public long allocate(long bytes) {
        int units = Units.of(bytes);
        long comparedBefore = tree.comparisons();
        long key = tree.ceiling(key(0, units));
        examined += tree.comparisons() - comparedBefore;
        if (key == KeyTree.NO_KEY) {
            return FULL;
        }
        int block = (int) key;
        int size = (int) (key >>> Integer.SIZE);
        remove(block, size);
        add(block + units, size - units);
        used += units;
        return Units.bytes(block);
    }

    @Override
    public void free(long offset, long bytes) {
        used -= Units.of(bytes);
        merge(Units.of(offset), Units.of(bytes));
    }

    private void merge(int block, int units) {
        int before = tags.freeBefore(block);
        int after = tags.freeAt(block + units);
        remove(block - before, before);
        remove(block + units, after);
        add(block - before, before + units + after);
    }

    private void add(int block, int units) {
        if (units > 0) {
            tree.add(key(block, units));
            tags.tag(block, units);
        }
    }

    private void remove(int block, int units) {
        if (units > 0) {
            tree.remove(key(block, units));
            tags.untag(block, units);
        }
    }

    private static long key(int block, int units) {
        return ((long) units << Integer.SIZE) | block;
    }

    @Override
    public void grow(long capacityBytes) {
        int old = capacity;
        capacity = Units.of(capacityBytes);
        tags.grow(capacity);
        if (capacity > old) {
            merge(old, capacity - old);
        }
    }

    @Override
    public long usedBytes() {
        return Units.bytes(used);
    }

    @Override
    public long examinedBlocks() {
        return examined;
    }

    @Override
    public Compaction compact() {
        tree = new KeyTree();
        tags.clear();
        return new SlidingCompaction(end -> add(end, capacity - end));
    }
}
