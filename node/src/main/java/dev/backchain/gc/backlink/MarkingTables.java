package dev.backchain.gc.backlink;

import java.util.Arrays;

/**
 * The marking tables of all passes on one node. They are kept apart from the blocks, so that no pass writes to one. An
 * entry is a number above 0. The entries of one table are chained, and so are those for one block.
 */
final class MarkingTables<O> {
    private static final int REF = 0;
    private static final int PARENT = 1;
    private static final int SLOT = 2;
    private static final int DEPTH = 3;
    private static final int NEXT_IN_TABLE = 4;
    private static final int NEXT_FOR_BLOCK = 5;
    private static final int PREVIOUS_FOR_BLOCK = 6;
    private static final int FIELDS = 7;

    private static final int PAGE_BITS = 6;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    /** When the last entry goes, memory for more entries than this is given back. */
    private static final int MAX_IDLE_CAPACITY = 1 << 16;

    /** The ends of one table's chain, and the pass that owns it. */
    static final class Table<O> {
        private final O owner;
        private int first;
        private int last;

        Table(O owner) {
            this.owner = owner;
        }

        int first() {
            return first;
        }

        boolean isEmpty() {
            return first == 0;
        }
    }

    private int[][] pages = new int[1][];
    private Object[][] owners = new Object[1][];
    private int[][] firstByRef = new int[0][];
    private int limit = 1;
    private int firstFree;
    private int size;

    int size() {
        return size;
    }

    /** The block, or 0 once that is freed. */
    int ref(int entry) {
        return get(entry, REF);
    }

    /**
     * The entry that this block was found to point to, or 0 if the search began here or came here from another node.
     */
    int parent(int entry) {
        return get(entry, PARENT);
    }

    /** The slot that points to the {@link #parent}. */
    int slot(int entry) {
        return get(entry, SLOT);
    }

    /** The number of pointers between this block and the suspect. */
    int depth(int entry) {
        return get(entry, DEPTH);
    }

    int nextInTable(int entry) {
        return get(entry, NEXT_IN_TABLE);
    }

    @SuppressWarnings("unchecked")
    O owner(int entry) {
        return (O) owners[entry >>> PAGE_BITS][entry & PAGE_MASK];
    }

    int firstForBlock(int ref) {
        int[] page = ref >>> PAGE_BITS < firstByRef.length ? firstByRef[ref >>> PAGE_BITS] : null;
        return page == null ? 0 : page[ref & PAGE_MASK];
    }

    int nextForBlock(int entry) {
        return get(entry, NEXT_FOR_BLOCK);
    }

    /**
     * Returns the entry, or 0. It walks both chains in step, because either the table or the block's chain may be long.
     */
    int find(Table<O> table, int ref) {
        int forBlock = firstForBlock(ref);
        for (int inTable = table.first; forBlock != 0 && inTable != 0; inTable = nextInTable(inTable)) {
            if (owner(forBlock).equals(table.owner)) {
                return forBlock;
            }
            if (ref(inTable) == ref) {
                return inTable;
            }
            forBlock = nextForBlock(forBlock);
        }
        return 0;
    }

    int add(Table<O> table, int ref, int parent, int slot, int depth) {
        assert ref != 0;
        int entry = allocate();
        int next = firstForBlock(ref);
        int[] page = pages[entry >>> PAGE_BITS];
        int at = (entry & PAGE_MASK) * FIELDS;
        page[at + REF] = ref;
        page[at + PARENT] = parent;
        page[at + SLOT] = slot;
        page[at + DEPTH] = depth;
        page[at + NEXT_IN_TABLE] = 0;
        page[at + NEXT_FOR_BLOCK] = next;
        page[at + PREVIOUS_FOR_BLOCK] = 0;
        owners[entry >>> PAGE_BITS][entry & PAGE_MASK] = table.owner;
        if (next != 0) {
            set(next, PREVIOUS_FOR_BLOCK, entry);
        }
        setFirst(ref, entry);
        if (table.first == 0) {
            table.first = entry;
        } else {
            set(table.last, NEXT_IN_TABLE, entry);
        }
        table.last = entry;
        return entry;
    }

    /** Separates an entry from its block, whose ref may be given to another block from now on. */
    void detach(int entry) {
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

    void removeFirst(Table<O> table) {
        int entry = table.first;
        table.first = nextInTable(entry);
        if (ref(entry) != 0) {
            detach(entry);
        }
        set(entry, NEXT_IN_TABLE, firstFree);
        firstFree = entry;
        if (--size > 0) {
            return;
        }
        if (limit > MAX_IDLE_CAPACITY) {
            pages = new int[1][];
            owners = new Object[1][];
            firstByRef = new int[0][];
        }
        limit = 1;
        firstFree = 0;
    }

    private int allocate() {
        size++;
        if (firstFree != 0) {
            int entry = firstFree;
            firstFree = nextInTable(entry);
            return entry;
        }
        int page = limit >>> PAGE_BITS;
        if (page == pages.length) {
            pages = Arrays.copyOf(pages, 2 * page);
            owners = Arrays.copyOf(owners, 2 * page);
        }
        if (pages[page] == null) {
            pages[page] = new int[FIELDS << PAGE_BITS];
            owners[page] = new Object[1 << PAGE_BITS];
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
        firstByRef[page][ref & PAGE_MASK] = entry;
    }

    private int get(int entry, int field) {
        return pages[entry >>> PAGE_BITS][(entry & PAGE_MASK) * FIELDS + field];
    }

    private void set(int entry, int field, int value) {
        pages[entry >>> PAGE_BITS][(entry & PAGE_MASK) * FIELDS + field] = value;
    }
}
