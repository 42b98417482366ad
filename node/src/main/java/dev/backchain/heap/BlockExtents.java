package dev.backchain.heap;

import dev.backchain.alloc.Arena;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** Internal. Where a block and its backpacks lie in the arena. */
public final class BlockExtents {
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;

    BlockExtents(MasterPointers masters, Tracking tracking) {
        this.masters = masters;
        this.tracking = tracking;
        this.layout = tracking.layout();
    }

    public long offsetBytes(int ref) {
        return (long) layout.start(block(ref)) * Arena.WORD_BYTES;
    }

    public long blockBytes(int ref) {
        return (long) layout.blockWords(block(ref)) * Arena.WORD_BYTES;
    }

    /** Two numbers for each backpack: its offset and its size, in bytes. */
    public long[] backpacks(int ref) {
        LongArrayList found = new LongArrayList();
        if (tracking instanceof Backlinks backlinks) {
            for (int at = backlinks.newestBackpack(block(ref)); at != 0; at = backlinks.olderBackpack(at)) {
                found.add((long) backlinks.backpackStart(at) * Arena.WORD_BYTES);
                found.add((long) backlinks.backpackWords(at) * Arena.WORD_BYTES);
            }
        }
        return found.toLongArray();
    }

    private int block(int ref) {
        return masters.address(ref);
    }
}
