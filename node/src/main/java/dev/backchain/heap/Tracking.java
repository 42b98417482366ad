package dev.backchain.heap;

import it.unimi.dsi.fastutil.ints.IntArrayList;

/** What a block knows of the slots that point to it. All arguments are addresses. */
interface Tracking {
    long END = -1;

    /** The number of referrers is the first tracking word of a header. */
    int COUNT = Layout.TRACKING;

    Layout layout();

    /** Allocates any memory that the next {@link #link} to this target needs. Returns false if the heap is full. */
    default boolean reserve(int target) {
        return true;
    }

    void link(int referrer, int index, int target);

    void unlink(int slot, int target);

    int count(int block);

    /** Reads what {@link #link} will touch outside the target's header, for the {@link Prefetcher}. */
    default int readBeforeLink(int target) {
        return 0;
    }

    /** The same for {@link #unlink}. */
    default int readBeforeUnlink(int slot, int target) {
        return 0;
    }

    /** A tracking that knows who points to a block, and not just how many do. */
    interface Backward extends Tracking {
        /** Returns a cursor, or {@link #END}. It is valid until the block's referrers change or a block moves. */
        long first(int block);

        long next(int block, long cursor);

        int referrer(long cursor);

        /** Which slot of the referrer it is. */
        int slotIndex(long cursor);

        /** Saves a cursor's position in a form that stays valid when referrers change or blocks move. */
        long bookmark(int block, long cursor);

        /** Continues a walk from a bookmark. It misses no referrer that had not been seen, but may repeat others. */
        long resume(int block, long bookmark, MasterPointers masters);

        IntArrayList referrersOldestFirst(int block);

        /** Updates every pointer into a block, after the block has been moved. */
        void moved(int from, int to);

        /** Points the referrers of a block to another, which has been given its tracking words. */
        void referrersMoved(int from, int to);
    }
}
