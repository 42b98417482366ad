package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Internal. A memory for studying an allocator alone. It holds only the pages that were written, so that a trace of huge
 * blocks needs no huge machine.
 */
public final class SparseMemory implements Memory {
    private static final int PAGE_SHIFT = 6;
    private static final int PAGE_UNITS = 1 << PAGE_SHIFT;

    private int[][] pages = new int[0][];

    @Override
    public int get(int unit, int word) {
        int page = unit >>> PAGE_SHIFT;
        return page < pages.length && pages[page] != null ? pages[page][index(unit, word)] : 0;
    }

    @Override
    public void set(int unit, int word, int value) {
        int page = unit >>> PAGE_SHIFT;
        if (page >= pages.length) {
            pages = Arrays.copyOf(pages, Math.max(page + 1, pages.length + pages.length / 2));
        }
        if (pages[page] == null) {
            pages[page] = new int[PAGE_UNITS * UNIT_WORDS];
        }
        pages[page][index(unit, word)] = value;
    }

    private static int index(int unit, int word) {
        return (unit & (PAGE_UNITS - 1)) * UNIT_WORDS + word;
    }
}
