package dev.backchain.heap;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Internal. An unbounded array of words that are 0 at first. It allocates a page when a word in it is first set. */
public final class SparseWords {
    private static final int PAGE_BITS = 7;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private long[][] pages = new long[0][];

    public long get(int index) {
        long[] page = page(index);
        return page == null ? 0 : page[index & PAGE_MASK];
    }

    public void set(int index, long word) {
        long[] page = page(index);
        if (page != null) {
            page[index & PAGE_MASK] = word;
        } else if (word != 0) {
            addPage(index >>> PAGE_BITS)[index & PAGE_MASK] = word;
        }
    }

    private long @Nullable [] page(int index) {
        return index >>> PAGE_BITS < pages.length ? pages[index >>> PAGE_BITS] : null;
    }

    private long[] addPage(int number) {
        if (number >= pages.length) {
            pages = Arrays.copyOf(pages, number + number / 2 + 1);
        }
        long[] page = new long[1 << PAGE_BITS];
        pages[number] = page;
        return page;
    }
}
