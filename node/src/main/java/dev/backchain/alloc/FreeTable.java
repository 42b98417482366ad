package dev.backchain.alloc;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** Free blocks as rows of address and size, sorted by address, in a table outside the heap. */
final class FreeTable implements FreeSpace {
    private final IntArrayList blocks = new IntArrayList();
    private final IntArrayList sizes = new IntArrayList();
    private int cursor;

    @Override
    public boolean seek(int unit) {
        int row = rowFrom(unit);
        cursor = row > 0 && end(row - 1) > unit ? row - 1 : row;
        return cursor < blocks.size();
    }

    @Override
    public boolean advance() {
        cursor++;
        return cursor < blocks.size();
    }

    @Override
    public int block() {
        return blocks.getInt(cursor);
    }

    @Override
    public int size() {
        return sizes.getInt(cursor);
    }

    @Override
    public void take(int block, int size, int units) {
        int row = rowFrom(block);
        if (size == units) {
            delete(row);
        } else {
            blocks.set(row, block + units);
            sizes.set(row, size - units);
        }
    }

    @Override
    public void release(int block, int units) {
        int row = rowFrom(block);
        boolean joinsNext = row < blocks.size() && blocks.getInt(row) == block + units;
        int size = joinsNext ? units + sizes.getInt(row) : units;
        if (row > 0 && end(row - 1) == block) {
            sizes.set(row - 1, sizes.getInt(row - 1) + size);
            if (joinsNext) {
                delete(row);
            }
        } else if (joinsNext) {
            blocks.set(row, block);
            sizes.set(row, size);
        } else {
            blocks.add(row, block);
            sizes.add(row, size);
        }
    }

    @Override
    public void clear() {
        blocks.clear();
        sizes.clear();
    }

    /** The first row whose block starts at this unit or later. */
    private int rowFrom(int unit) {
        int found = Arrays.binarySearch(blocks.elements(), 0, blocks.size(), unit);
        return found >= 0 ? found : -found - 1;
    }

    private int end(int row) {
        return blocks.getInt(row) + sizes.getInt(row);
    }

    private void delete(int row) {
        blocks.removeInt(row);
        sizes.removeInt(row);
    }
}
