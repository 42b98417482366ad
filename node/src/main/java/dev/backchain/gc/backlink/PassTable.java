package dev.backchain.gc.backlink;

import java.util.Arrays;

/**
 * A marking table: what one pass knows about blocks of this node, kept apart from them so that it writes to none.
 *
 * <p>Entries count from 1. Each has flags, and a list of <em>dependents</em>: the entries that it was found to point
 * to, which are live if it is.
 */
final class PassTable {
    static final int ON_STACK = 1;
    static final int EXAMINED = 1 << 1;
    static final int LIVE = 1 << 2;

    /** A suspect that this pass answers for. */
    static final int CHARGE = 1 << 3;

    /** A proxy whose home wants to hear if it is live. */
    static final int ASKED = 1 << 4;

    /** Some of its referrers are still to be pushed. */
    static final int HALF_EXPANDED = 1 << 5;

    /** Freed since it was entered. */
    static final int GONE = 1 << 6;

    /** A junior pass has stopped here, and counts on this one. */
    static final int VOUCHED = 1 << 7;

    private static final int PAGE_BITS = 8;
    private static final int FIRST_CAPACITY = 8;
    private static final int KEPT_CAPACITY = 1 << 16;

    /** From ref to entry. Never cleared: a number counts only if its entry names the same ref (Briggs and Torczon). */
    private int[][] pages = new int[1][];

    private int[] refs = new int[FIRST_CAPACITY];
    private byte[] flags = new byte[FIRST_CAPACITY];
    private int[] firstEdges = new int[FIRST_CAPACITY];
    private int limit = 1;

    /** Pairs of dependent and next edge. */
    private int[] edges = new int[FIRST_CAPACITY];

    private int edgeLimit = 2;

    /** Empties it in constant time, for the next pass. */
    void clear() {
        limit = 1;
        edgeLimit = 2;
        if (refs.length > KEPT_CAPACITY || edges.length > 2 * KEPT_CAPACITY) {
            refs = new int[FIRST_CAPACITY];
            flags = new byte[FIRST_CAPACITY];
            firstEdges = new int[FIRST_CAPACITY];
            edges = new int[FIRST_CAPACITY];
            pages = new int[1][];
        }
    }

    /** Every entry is below this. */
    int limit() {
        return limit;
    }

    /** The entry for a ref, or 0. */
    int find(int ref) {
        int[] page = ref >>> PAGE_BITS < pages.length ? pages[ref >>> PAGE_BITS] : null;
        int entry = page == null ? 0 : page[ref & ((1 << PAGE_BITS) - 1)];
        return entry < limit && refs[entry] == ref ? entry : 0;
    }

    int enter(int ref) {
        int entry = find(ref);
        return entry != 0 ? entry : add(ref);
    }

    int ref(int entry) {
        return refs[entry];
    }

    /** Whether it has any of these flags. */
    boolean is(int entry, int any) {
        return (flags[entry] & any) != 0;
    }

    void set(int entry, int flag) {
        flags[entry] |= (byte) flag;
    }

    void unset(int entry, int flag) {
        flags[entry] &= (byte) ~flag;
    }

    /** Its ref may name another block from now on. */
    void forget(int entry) {
        refs[entry] = 0;
        set(entry, GONE);
    }

    void addDependent(int entry, int dependent) {
        if (edgeLimit == edges.length) {
            edges = Arrays.copyOf(edges, 2 * edgeLimit);
        }
        edges[edgeLimit] = dependent;
        edges[edgeLimit + 1] = firstEdges[entry];
        firstEdges[entry] = edgeLimit;
        edgeLimit += 2;
    }

    /** One of its dependents, or 0. */
    int peekDependent(int entry) {
        return edges[firstEdges[entry]];
    }

    void dropDependent(int entry) {
        firstEdges[entry] = edges[firstEdges[entry] + 1];
    }

    private int add(int ref) {
        if (limit == refs.length) {
            refs = Arrays.copyOf(refs, 2 * limit);
            flags = Arrays.copyOf(flags, 2 * limit);
            firstEdges = Arrays.copyOf(firstEdges, 2 * limit);
        }
        int page = ref >>> PAGE_BITS;
        if (page >= pages.length) {
            pages = Arrays.copyOf(pages, 2 * page);
        }
        if (pages[page] == null) {
            pages[page] = new int[1 << PAGE_BITS];
        }
        pages[page][ref & ((1 << PAGE_BITS) - 1)] = limit;
        refs[limit] = ref;
        flags[limit] = 0;
        firstEdges[limit] = 0;
        return limit++;
    }
}
