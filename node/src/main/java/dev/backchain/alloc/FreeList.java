package dev.backchain.alloc;

/**
 * Free blocks in a linked list, in address order. Word 0 of each is its size, and word 1 the address of the next. An
 * allocation walks the list. A free does not: it finds its place through an index of the blocks' addresses.
 */
final class FreeList implements FreeSpace {
    private static final int SIZE = 0;
    private static final int NEXT = 1;

    private final Memory memory;
    private BitTree starts = new BitTree();
    private int head = Units.NONE;
    private int cursor;

    FreeList(Memory memory) {
        this.memory = memory;
    }

    @Override
    public boolean seek(int unit) {
        int previous = starts.below(unit);
        cursor = previous != Units.NONE && end(previous) > unit ? previous : after(previous);
        return cursor != Units.NONE;
    }

    @Override
    public boolean advance() {
        cursor = memory.get(cursor, NEXT);
        return cursor != Units.NONE;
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
        int previous = starts.below(block);
        int next = after(block);
        if (size > units) {
            write(block + units, size - units, next);
            next = block + units;
        }
        starts.remove(block);
        link(previous, next);
    }

    @Override
    public void release(int block, int units) {
        int previous = starts.below(block);
        int next = after(previous);
        int end = block + units;
        if (next == end) {
            starts.remove(next);
            end = end(next);
            next = after(next);
        }
        if (previous != Units.NONE && end(previous) == block) {
            write(previous, end - previous, next);
        } else {
            write(block, end - block, next);
            link(previous, block);
        }
    }

    @Override
    public void clear() {
        starts = new BitTree();
        head = Units.NONE;
    }

    private int end(int block) {
        return block + memory.get(block, SIZE);
    }

    private int after(int previous) {
        return previous == Units.NONE ? head : memory.get(previous, NEXT);
    }

    private void link(int previous, int block) {
        if (previous == Units.NONE) {
            head = block;
        } else {
            memory.set(previous, NEXT, block);
        }
    }

    private void write(int block, int size, int next) {
        memory.set(block, SIZE, size);
        memory.set(block, NEXT, next);
        starts.add(block);
    }
}
