package dev.backchain.alloc;

import it.unimi.dsi.fastutil.ints.IntArrayList;

/** An allocator that combines any {@link Fit} with any {@link FreeSpace}. */
final class SequentialFit implements Allocator {
    private final FreeSpace space;
    private final Fit fit;
    private final int headerUnits;
    private int capacity;
    private int used;
    private long examined;

    /** Where the next search starts. Only next fit moves it. */
    private int searchStart;

    private int chosen;
    private int chosenSize;

    SequentialFit(FreeSpace space, Fit fit) {
        this.space = space;
        this.fit = fit;
        this.headerUnits = space.headerUnits();
    }

    @Override
    public long allocate(long bytes) {
        int units = Units.of(bytes) + headerUnits;
        if (!search(searchStart, capacity, units) && !search(0, searchStart, units)) {
            return FULL;
        }
        space.take(chosen, chosenSize, units);
        used += units;
        if (fit == Fit.NEXT) {
            searchStart = chosen + units;
        }
        return Units.bytes(chosen + headerUnits);
    }

    /** Chooses among the blocks that end after {@code from} and not after {@code to}. */
    private boolean search(int from, int to, int units) {
        chosen = Units.NONE;
        for (boolean more = from < to && space.seek(from); more; more = space.advance()) {
            int size = space.size();
            if (space.block() + size > to) {
                break;
            }
            examined++;
            if (size >= units && (chosen == Units.NONE || fit.prefers(size, chosenSize))) {
                chosen = space.block();
                chosenSize = size;
                if (fit.endsSearch(size, units)) {
                    break;
                }
            }
        }
        return chosen != Units.NONE;
    }

    @Override
    public void free(long offset, long bytes) {
        int units = Units.of(bytes) + headerUnits;
        space.release(Units.of(offset) - headerUnits, units);
        used -= units;
    }

    @Override
    public void grow(long capacityBytes) {
        int end = Units.of(capacityBytes);
        if (end > capacity) {
            space.extend(capacity, end);
            capacity = end;
        }
    }

    @Override
    public long usedBytes() {
        return Units.bytes(used);
    }

    @Override
    public long examinedBlocks() {
        return examined + space.skipped();
    }

    @Override
    public int headerBytes() {
        return headerUnits * UNIT_BYTES;
    }

    /**
     * The free space is rebuilt only at the end. Until then, its records might overwrite blocks that have not yet
     * moved.
     */
    @Override
    public Compaction compact() {
        return new Compaction() {
            private final IntArrayList sizes = new IntArrayList();
            private int end;

            @Override
            public long place(long offset, long bytes) {
                int block = end;
                sizes.add(Units.of(bytes) + headerUnits);
                end += Units.of(bytes) + headerUnits;
                return Units.bytes(block + headerUnits);
            }

            @Override
            public void finish() {
                rebuildFreeSpace(sizes);
            }
        };
    }

    private void rebuildFreeSpace(IntArrayList sizes) {
        space.clear();
        int end = 0;
        for (int i = 0; i < sizes.size(); i++) {
            space.appendUsed(end, sizes.getInt(i));
            end += sizes.getInt(i);
        }
        if (end < capacity) {
            space.extend(end, capacity);
        }
        searchStart = 0;
    }
}
