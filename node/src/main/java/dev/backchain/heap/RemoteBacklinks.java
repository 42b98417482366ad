package dev.backchain.heap;

import java.util.Arrays;

/**
 * For each object, a list of the lives that have a proxy for it. The lists are kept outside the arena, because a
 * registration must not fail when the heap is full.
 *
 * <p>An entry is named by a number, which is valid until the entry is removed. 0 ends a list.
 */
public final class RemoteBacklinks {
    private static final int HAS_REPLICA = 1 << 31;

    private final SparseWords notes = new SparseWords();
    private int[] heads = new int[0];

    /** Each entry's life, with the {@link #HAS_REPLICA} flag. A free entry holds the number of the next free one. */
    private int[] holders = new int[4];

    /** Each entry's successor. The array is sparse, since most objects have only one holder. */
    private final SparseWords nexts = new SparseWords();

    private int limit = 1;
    private int firstFree;
    private int size;

    RemoteBacklinks() {}

    public int size() {
        return size;
    }

    public int first(int ref) {
        return ref < heads.length ? heads[ref] : 0;
    }

    public int next(int entry) {
        return (int) nexts.get(entry);
    }

    public int holder(int entry) {
        return holders[entry] & ~HAS_REPLICA;
    }

    public int find(int ref, int life) {
        int entry = first(ref);
        while (entry != 0 && holder(entry) != life) {
            entry = next(entry);
        }
        return entry;
    }

    public boolean hasReplica(int entry) {
        return (holders[entry] & HAS_REPLICA) != 0;
    }

    public void setReplica(int entry, boolean has) {
        holders[entry] = has ? holders[entry] | HAS_REPLICA : holder(entry);
    }

    /** A word that belongs to the collector; 0 in a new entry. It takes no memory until it is used. */
    public long note(int entry) {
        return notes.get(entry);
    }

    public void setNote(int entry, long note) {
        notes.set(entry, note);
    }

    /** Returns false if it was there already. */
    boolean add(int ref, int life) {
        if (find(ref, life) != 0) {
            return false;
        }
        if (ref >= heads.length) {
            heads = Arrays.copyOf(heads, ref + ref / 2 + 8);
        }
        int entry = take();
        holders[entry] = life;
        notes.set(entry, 0);
        nexts.set(entry, heads[ref]);
        heads[ref] = entry;
        size++;
        return true;
    }

    boolean remove(int ref, int life) {
        for (int before = 0, entry = first(ref); entry != 0; before = entry, entry = next(entry)) {
            if (holder(entry) == life) {
                if (before == 0) {
                    heads[ref] = next(entry);
                } else {
                    nexts.set(before, next(entry));
                }
                holders[entry] = firstFree;
                firstFree = entry;
                size--;
                return true;
            }
        }
        return false;
    }

    private int take() {
        if (firstFree != 0) {
            int entry = firstFree;
            firstFree = holders[entry];
            return entry;
        }
        if (limit == holders.length) {
            holders = Arrays.copyOf(holders, limit + limit / 2);
        }
        return limit++;
    }
}
