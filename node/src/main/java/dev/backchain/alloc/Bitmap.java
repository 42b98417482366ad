package dev.backchain.alloc;

import java.util.BitSet;

/** One bit for each unit in use. A free block is a run of clear bits, so neighbours merge by themselves. */
final class Bitmap implements FreeSpace {
    private final BitSet inUse = new BitSet(0);
    private int capacity;

    /** No unit below this is free, so searches skip the full front of the heap. */
    private int floor;

    private int start;
    private int end;

    @Override
    public boolean seek(int unit) {
        if (unit <= floor) {
            floor = inUse.nextClearBit(floor);
            return runFrom(floor);
        }
        return runFrom(inUse.get(unit) ? unit : inUse.previousSetBit(unit) + 1);
    }

    @Override
    public boolean advance() {
        return runFrom(end);
    }

    private boolean runFrom(int unit) {
        start = inUse.nextClearBit(unit);
        int nextUsed = inUse.nextSetBit(start);
        end = nextUsed < 0 ? capacity : nextUsed;
        return start < capacity;
    }

    @Override
    public int block() {
        return start;
    }

    @Override
    public int size() {
        return end - start;
    }

    @Override
    public void take(int block, int size, int units) {
        inUse.set(block, block + units);
    }

    @Override
    public void release(int block, int units) {
        inUse.clear(block, block + units);
        floor = Math.min(floor, block);
    }

    @Override
    public void extend(int from, int to) {
        capacity = to;
    }

    @Override
    public void appendUsed(int block, int units) {
        take(block, units, units);
        capacity = block + units;
    }

    @Override
    public void clear() {
        inUse.clear();
        capacity = 0;
        floor = 0;
    }
}
