package dev.backchain.heap;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Arena;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/** Slides all blocks together, in place and in address order. */
final class Compactor {
    private static final int BACKPACK = 1 << 30;

    private final Space space;
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;

    Compactor(Space space, MasterPointers masters, Tracking tracking) {
        this.space = space;
        this.masters = masters;
        this.tracking = tracking;
        this.layout = tracking.layout();
    }

    void run() {
        if (tracking instanceof Tracking.Backward) {
            slide();
        } else {
            // Without backlinks the referrers of a block cannot be found. So during the move, slots hold master
            // pointers' numbers.
            layout.rewriteSlots(masters, layout::master);
            slide();
            layout.rewriteSlots(masters, masters::address);
        }
    }

    private void slide() {
        long[] blocks = blocksByAddress();
        Allocator.Compaction compaction = space.compact();
        for (long block : blocks) {
            int from = (int) (block >>> 32);
            int master = (int) block & ~BACKPACK;
            if (((int) block & BACKPACK) != 0 && tracking instanceof Backlinks backlinks) {
                int shift = move(compaction, backlinks.backpackStart(from), backlinks.backpackWords(from));
                if (shift != 0) {
                    backlinks.backpackMoved(masters.address(master), from, from + shift);
                }
            } else {
                int shift = move(compaction, layout.start(from), layout.blockWords(from));
                masters.setAddress(master, from + shift);
                if (shift != 0 && tracking instanceof Tracking.Backward backward) {
                    backward.moved(from, from + shift);
                }
            }
        }
        compaction.finish();
    }

    private int move(Allocator.Compaction compaction, int start, int words) {
        long offset = compaction.place((long) start * Arena.WORD_BYTES, (long) words * Arena.WORD_BYTES);
        int to = (int) (offset / Arena.WORD_BYTES);
        space.arena().move(start, to, words);
        return to - start;
    }

    /**
     * Each entry has an address in its high half. The low half is the block's master pointer; for a backpack, it is the
     * owner's, with the {@link #BACKPACK} flag.
     */
    private long[] blocksByAddress() {
        LongArrayList blocks = new LongArrayList();
        for (int master = 1; master < masters.limit(); master++) {
            if (!masters.isTaken(master)) {
                continue;
            }
            int block = masters.address(master);
            blocks.add((long) block << 32 | master);
            if (tracking instanceof Backlinks backlinks) {
                for (int at = backlinks.newestBackpack(block); at != 0; at = backlinks.olderBackpack(at)) {
                    blocks.add((long) at << 32 | BACKPACK | master);
                }
            }
        }
        long[] sorted = blocks.toLongArray();
        Arrays.sort(sorted);
        return sorted;
    }
}
