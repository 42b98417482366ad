package dev.backchain.heap;

import it.unimi.dsi.fastutil.ints.IntArrayList;

/** What a block knows of the slots that point to it. All arguments are addresses. */
interface Tracking {
    long END = -1;

    /** The number of referrers is the first tracking word of a header. */
    int COUNT = Layout.TRACKING;

    Layout layout();

    /** Makes sure that the next {@link #link} to this target needs no memory; false when there is none. */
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
        /** A cursor, or {@link #END}. It lasts until the block's referrers change or a block moves. */
        long first(int block);

        long next(int block, long cursor);

        int referrer(long cursor);

        /** Which slot of the referrer it is. */
        int slotIndex(long cursor);

        /** A place in a walk that outlasts changes and moves. */
        long bookmark(int block, long cursor);

        /** A cursor that skips none of the referrers that had not been seen. It may repeat some that had. */
        long resume(int block, long bookmark, MasterPointers masters);

        IntArrayList referrersOldestFirst(int block);

        /** Mends everything that pointed into a block whose words have just been moved. */
        void moved(int from, int to);
    }
}
