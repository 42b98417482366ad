package dev.backchain.alloc;

import java.util.BitSet;

/** One bit for each unit in use. A free block is a run of clear bits, so neighbours merge by themselves. */
final class Bitmap implements FreeSpace {
    private final BitSet inUse = new BitSet(0);
    private int capacity;

    /** No unit below this is free, so searches skip the full front of the heap. */
    private int floor;

    /** The longest stretch that is known to be free, so that a huge hole is not measured anew for each request. */
    private int knownFrom;

    private int knownTo;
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
        int nextUsed = inUse.nextSetBit(start >= knownFrom && start < knownTo ? knownTo : start);
        end = nextUsed < 0 ? capacity : nextUsed;
        if (nextUsed >= 0 && end - start > knownTo - knownFrom) {
            knownFrom = start;
            knownTo = end;
        }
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
        if (block < knownTo && block + units > knownFrom) {
            knownFrom = Math.min(block + units, knownTo);
        }
    }

    @Override
    public void release(int block, int units) {
        inUse.clear(block, block + units);
        floor = Math.min(floor, block);
        if (block + units == knownFrom) {
            knownFrom = block;
        }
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
        knownFrom = 0;
        knownTo = 0;
    }
}
