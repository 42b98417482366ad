package dev.backchain.gc.backlink;

import java.util.Arrays;

/**
 * The marking tables of all passes on one node, kept apart from the blocks so that no pass writes to one. An entry is a
 * number above 0. The entries of one table are chained, and so are those for one block.
 */
final class MarkingTables {
    private static final int REF = 0;
    private static final int TOWARD = 1;
    private static final int SLOT = 2;
    private static final int DEPTH = 3;
    private static final int NEXT_IN_TABLE = 4;
    private static final int NEXT_FOR_BLOCK = 5;
    private static final int PREVIOUS_FOR_BLOCK = 6;
    private static final int FIELDS = 7;
    private static final int SLOT_BITS = 24;

    private static final int PAGE_BITS = 6;
    private static final int IN_PAGE = (1 << PAGE_BITS) - 1;

    /** Once all entries are gone, more than this many give their memory back. */
    private static final int KEPT = 1 << 16;

    private int[][] pages = new int[1][];
    private LocalPass[][] owners = new LocalPass[1][];
    private int[][] firstByRef = new int[0][];
    private int limit = 1;
    private int vacant;
    private int size;

    int size() {
        return size;
    }

    /** 0 once its block is freed. */
    int ref(int entry) {
        return get(entry, REF);
    }

    /** The entry whose referrer it was found to be, or 0 if the search came to this node here. */
    int toward(int entry) {
        return get(entry, TOWARD);
    }

    /** The slot that points to {@link #toward}. */
    int slot(int entry) {
        return get(entry, SLOT) & ((1 << SLOT_BITS) - 1);
    }

    /** How many of the last steps to here went from a block to one of lower rank. */
    int descent(int entry) {
        return get(entry, SLOT) >>> SLOT_BITS;
    }

    int depth(int entry) {
        return get(entry, DEPTH);
    }

    int nextInTable(int entry) {
        return get(entry, NEXT_IN_TABLE);
    }

    LocalPass owner(int entry) {
        return owners[entry >>> PAGE_BITS][entry & IN_PAGE];
    }

    int firstFor(int ref) {
        int[] page = ref >>> PAGE_BITS < firstByRef.length ? firstByRef[ref >>> PAGE_BITS] : null;
        return page == null ? 0 : page[ref & IN_PAGE];
    }

    int nextForBlock(int entry) {
        return get(entry, NEXT_FOR_BLOCK);
    }

    /** Walks both chains in step, since a large table and a block that many passes have met are both common. */
    int find(LocalPass share, int ref) {
        int forBlock = firstFor(ref);
        for (int inTable = share.first; forBlock != 0 && inTable != 0; inTable = nextInTable(inTable)) {
            if (owner(forBlock).equals(share)) {
                return forBlock;
            }
            if (ref(inTable) == ref) {
                return inTable;
            }
            forBlock = nextForBlock(forBlock);
        }
        return 0;
    }

    int add(LocalPass share, int ref, int toward, int slot, int depth, int descent) {
        int entry = take();
        int next = firstFor(ref);
        int[] page = pages[entry >>> PAGE_BITS];
        int at = (entry & IN_PAGE) * FIELDS;
        page[at + REF] = ref;
        page[at + TOWARD] = toward;
        page[at + SLOT] = descent << SLOT_BITS | slot;
        page[at + DEPTH] = depth;
        page[at + NEXT_IN_TABLE] = 0;
        page[at + NEXT_FOR_BLOCK] = next;
        page[at + PREVIOUS_FOR_BLOCK] = 0;
        owners[entry >>> PAGE_BITS][entry & IN_PAGE] = share;
        if (next != 0) {
            set(next, PREVIOUS_FOR_BLOCK, entry);
        }
        setFirst(ref, entry);
        if (share.first == 0) {
            share.first = entry;
        } else {
            set(share.last, NEXT_IN_TABLE, entry);
        }
        share.last = entry;
        return entry;
    }

    /** Parts an entry from its block, whose ref may name another from now on. */
    void forget(int entry) {
        int next = nextForBlock(entry);
        int previous = get(entry, PREVIOUS_FOR_BLOCK);
        if (previous == 0) {
            setFirst(ref(entry), next);
        } else {
            set(previous, NEXT_FOR_BLOCK, next);
        }
        if (next != 0) {
            set(next, PREVIOUS_FOR_BLOCK, previous);
        }
        set(entry, REF, 0);
    }

    void removeFirst(LocalPass share) {
        int entry = share.first;
        share.first = nextInTable(entry);
        if (ref(entry) != 0) {
            forget(entry);
        }
        set(entry, NEXT_IN_TABLE, vacant);
        vacant = entry;
        if (--size > 0) {
            return;
        }
        if (limit > KEPT) {
            pages = new int[1][];
            owners = new LocalPass[1][];
            firstByRef = new int[0][];
        }
        limit = 1;
        vacant = 0;
    }

    private int take() {
        size++;
        if (vacant != 0) {
            int entry = vacant;
            vacant = nextInTable(entry);
            return entry;
        }
        int page = limit >>> PAGE_BITS;
        if (page == pages.length) {
            pages = Arrays.copyOf(pages, 2 * page);
            owners = Arrays.copyOf(owners, 2 * page);
        }
        if (pages[page] == null) {
            pages[page] = new int[FIELDS << PAGE_BITS];
            owners[page] = new LocalPass[1 << PAGE_BITS];
        }
        return limit++;
    }

    private void setFirst(int ref, int entry) {
        int page = ref >>> PAGE_BITS;
        if (page >= firstByRef.length) {
            firstByRef = Arrays.copyOf(firstByRef, page + page / 2 + 1);
        }
        if (firstByRef[page] == null) {
            firstByRef[page] = new int[1 << PAGE_BITS];
        }
        firstByRef[page][ref & IN_PAGE] = entry;
    }

    private int get(int entry, int field) {
        return pages[entry >>> PAGE_BITS][(entry & IN_PAGE) * FIELDS + field];
    }

    private void set(int entry, int field, int value) {
        pages[entry >>> PAGE_BITS][(entry & IN_PAGE) * FIELDS + field] = value;
    }
}
