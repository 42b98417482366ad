package dev.backchain.heap;

import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Internal. Walks over the slots that point to a block. It needs a tracking with backlinks. */
public final class ReferrerWalk {
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;

    ReferrerWalk(MasterPointers masters, Tracking tracking) {
        this.masters = masters;
        this.tracking = tracking;
        this.layout = tracking.layout();
    }

    /** Returns a cursor over the referrers, or {@link Heap#END}. It is valid until they change or the heap is compacted. */
    public long firstReferrer(int ref) {
        return backward().first(block(ref));
    }

    public long nextReferrer(int ref, long cursor) {
        return backward().next(block(ref), cursor);
    }

    public int referrerAt(long cursor) {
        return layout.master(backward().referrer(cursor));
    }

    /** The index of the referrer's slot that points here. */
    public int slotAt(long cursor) {
        return backward().slotIndex(cursor);
    }

    /** Saves a cursor's position in a form that stays valid when the referrers change. See {@link #resume}. */
    public long bookmark(int ref, long cursor) {
        return backward().bookmark(block(ref), cursor);
    }

    /**
     * Continues a walk from a {@link #bookmark}. It misses no referrer that had not been seen, but may repeat others.
     */
    public long resume(int ref, long bookmark) {
        return backward().resume(block(ref), bookmark, masters);
    }

    public int[] referrersOldestFirst(int ref) {
        IntArrayList blocks = backward().referrersOldestFirst(block(ref));
        return blocks.intStream().map(layout::master).toArray();
    }

    private int block(int ref) {
        return masters.address(ref);
    }

    private Tracking.Backward backward() {
        return (Tracking.Backward) tracking;
    }
}
