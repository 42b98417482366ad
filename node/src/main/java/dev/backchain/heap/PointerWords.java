package dev.backchain.heap;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A word for each pointer in a slot, and for each holder of an object, kept beside the heap. It is 0 for a new pointer or holder,
 * and can still be read while a {@link PointerListener} hears that one is removed.
 */
public final class PointerWords {
    private final Heap heap;
    private final SparseWords byHolderEntry = new SparseWords();

    /** By ref, and then by slot. An object gets its row when the first of its words is set. */
    private long[][] rows = new long[0][];

    PointerWords(Heap heap) {
        this.heap = heap;
    }

    /** The word of the pointer in this slot. */
    public long get(int source, int slot) {
        long[] row = row(source);
        return row == null ? 0 : row[slot];
    }

    /** Replaces it. */
    public void set(int source, int slot, long word) {
        long[] row = row(source);
        if (row != null) {
            row[slot] = word;
        } else if (word != 0) {
            if (source >= rows.length) {
                rows = Arrays.copyOf(rows, source + source / 2 + 8);
            }
            rows[source] = new long[heap.slots(source)];
            rows[source][slot] = word;
        }
    }

    /** The word of the pointer from this life's proxy to the object; 0 if that life is no holder. */
    public long getOfHolder(int ref, int life) {
        return byHolderEntry.get(heap.remoteBacklinks().find(ref, life));
    }

    /** Replaces it, unless that life is no holder. */
    public void setOfHolder(int ref, int life, long word) {
        int entry = heap.remoteBacklinks().find(ref, life);
        if (entry != 0) {
            byHolderEntry.set(entry, word);
        }
    }

    @SuppressWarnings("NullAway") // A row is null until it is used, and row() says so.
    void freeing(int ref) {
        if (ref < rows.length) {
            rows[ref] = null;
        }
    }

    private long @Nullable [] row(int source) {
        return source < rows.length ? rows[source] : null;
    }
}
