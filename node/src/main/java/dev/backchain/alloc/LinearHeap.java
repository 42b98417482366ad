package dev.backchain.alloc;

/**
 * Blocks, free or not, lie end to end and are chained by the length fields in their headers, so a search steps over
 * the blocks in use too. A header takes one unit:
 *
 * <pre>
 * word 0  size, with the header
 * word 1  size of the block before, or 0
 * word 2  1 if free
 * </pre>
 */
final class LinearHeap implements FreeSpace {
    private static final int SIZE = 0;
    private static final int SIZE_BEFORE = 1;
    private static final int FREE = 2;

    private final Memory memory;
    private int capacity;
    private int lastSize;

    /** No block below this one is free, so searches skip the full front of the heap. */
    private int lowestFree;

    /** The block just after the one that was allocated last. Next fit resumes here. */
    private int nextFitBlock;

    private int cursor;
    private long skipped;

    LinearHeap(Memory memory) {
        this.memory = memory;
    }

    @Override
    public boolean seek(int unit) {
        if (unit <= lowestFree) {
            boolean found = seekFreeFrom(lowestFree);
            lowestFree = cursor;
            return found;
        }
        int block = nextFitBlock <= unit ? nextFitBlock : lowestFree;
        while (block < capacity && end(block) <= unit) {
            block = end(block);
        }
        return seekFreeFrom(block);
    }

    @Override
    public boolean advance() {
        return seekFreeFrom(end(cursor));
    }

    private boolean seekFreeFrom(int block) {
        for (cursor = block; cursor < capacity && !isFree(cursor); cursor = end(cursor)) {
            skipped++;
        }
        return cursor < capacity;
    }

    @Override
    public int block() {
        return cursor;
    }

    @Override
    public int size() {
        return memory.get(cursor, SIZE);
    }

    @Override
    public void take(int block, int size, int units) {
        write(block, units, false);
        if (size > units) {
            write(block + units, size - units, true);
        }
        nextFitBlock = block + units;
    }

    @Override
    public void release(int block, int units) {
        int before = block - memory.get(block, SIZE_BEFORE);
        int start = before < block && isFree(before) ? before : block;
        int after = block + units;
        int end = after < capacity && isFree(after) ? end(after) : after;
        write(start, end - start, true);
        lowestFree = Math.min(lowestFree, start);
        if (nextFitBlock > start && nextFitBlock < end) {
            nextFitBlock = start;
        }
    }

    @Override
    public void extend(int from, int to) {
        appendUsed(from, to - from);
        release(from, to - from);
    }

    @Override
    public void appendUsed(int block, int units) {
        memory.set(block, SIZE_BEFORE, lastSize);
        capacity = block + units;
        write(block, units, false);
    }

    @Override
    public void clear() {
        capacity = 0;
        lastSize = 0;
        lowestFree = 0;
        nextFitBlock = 0;
    }

    @Override
    public int headerUnits() {
        return 1;
    }

    @Override
    public long skipped() {
        return skipped;
    }

    private void write(int block, int size, boolean free) {
        memory.set(block, SIZE, size);
        memory.set(block, FREE, free ? 1 : 0);
        if (block + size < capacity) {
            memory.set(block + size, SIZE_BEFORE, size);
        } else {
            lastSize = size;
        }
    }

    private boolean isFree(int block) {
        return memory.get(block, FREE) != 0;
    }

    private int end(int block) {
        return block + memory.get(block, SIZE);
    }
}
