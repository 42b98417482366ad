package dev.backchain.alloc;

import java.util.BitSet;

/** One bit for each unit in use. A free block is a run of clear bits, so neighbours merge by themselves. */
final class Bitmap implements FreeSpace {
    private final BitSet inUse = new BitSet(0);
    private int capacity;

    /** No unit below this is free, so searches skip the full front of the heap. */
    private int lowestFree;

    /** The longest range that is known to be free. It saves measuring a huge hole again for each request. */
    private int knownFreeFrom;

    private int knownFreeTo;
    /** The free block under the cursor. */
    private int start;

    private int end;

    @Override
    public boolean seek(int unit) {
        if (unit <= lowestFree) {
            lowestFree = inUse.nextClearBit(lowestFree);
            return findFreeRun(lowestFree);
        }
        return findFreeRun(inUse.get(unit) ? unit : inUse.previousSetBit(unit) + 1);
    }

    @Override
    public boolean advance() {
        return findFreeRun(end);
    }

    private boolean findFreeRun(int unit) {
        start = inUse.nextClearBit(unit);
        int nextUsed = inUse.nextSetBit(start >= knownFreeFrom && start < knownFreeTo ? knownFreeTo : start);
        end = nextUsed < 0 ? capacity : nextUsed;
        if (nextUsed >= 0 && end - start > knownFreeTo - knownFreeFrom) {
            knownFreeFrom = start;
            knownFreeTo = end;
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
        if (block < knownFreeTo && block + units > knownFreeFrom) {
            knownFreeFrom = Math.min(block + units, knownFreeTo);
        }
    }

    @Override
    public void release(int block, int units) {
        inUse.clear(block, block + units);
        lowestFree = Math.min(lowestFree, block);
        if (block + units == knownFreeFrom) {
            knownFreeFrom = block;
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
        lowestFree = 0;
        knownFreeFrom = 0;
        knownFreeTo = 0;
    }
}
