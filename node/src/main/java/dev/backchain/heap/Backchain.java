package dev.backchain.heap;

import dev.backchain.alloc.Arena;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;

/**
 * The backchain of Plurix: a block's referrers form a list, newest first, threaded through the referring slots.
 *
 * <pre>
 * header: | count | newest slot |        slot: | target | newer slot | older slot | index |
 * </pre>
 */
final class Backchain implements Tracking.Backward {
    private static final int HEAD = COUNT + 1;
    private static final int NEWER = 1;
    private static final int OLDER = 2;
    private static final int INDEX = 3;

    /** This cannot be 0, which is a valid address for a slot. */
    private static final int NO_SLOT = -1;

    private final Arena arena;
    private final Layout layout;

    Backchain(Arena arena) {
        this.arena = arena;
        this.layout = new Layout(arena, 4, 2);
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public void link(int referrer, int index, int target) {
        int slot = layout.slot(referrer, index);
        arena.set(slot + INDEX, index);
        connect(target, slot, head(target));
        connect(target, NO_SLOT, slot);
        arena.set(target + COUNT, count(target) + 1);
    }

    @Override
    public void unlink(int slot, int target) {
        connect(target, arena.get(slot + NEWER), arena.get(slot + OLDER));
        arena.set(target + COUNT, count(target) - 1);
    }

    @Override
    public int count(int block) {
        return arena.get(block + COUNT);
    }

    @Override
    public int readBeforeLink(int target) {
        return arena.get(Math.max(head(target), 0));
    }

    @Override
    public int readBeforeUnlink(int slot, int target) {
        return arena.get(Math.max(arena.get(slot + NEWER), 0)) + arena.get(Math.max(arena.get(slot + OLDER), 0));
    }

    @Override
    public long first(int block) {
        return head(block);
    }

    @Override
    public long next(int block, long cursor) {
        return arena.get((int) cursor + OLDER);
    }

    @Override
    public int referrer(long cursor) {
        return layout.blockOfSlot((int) cursor, arena.get((int) cursor + INDEX));
    }

    @Override
    public int slotIndex(long cursor) {
        return arena.get((int) cursor + INDEX);
    }

    @Override
    public long bookmark(int block, long cursor) {
        return (long) layout.master(referrer(cursor)) << 32 | slotIndex(cursor);
    }

    @Override
    public long resume(int block, long bookmark, MasterPointers masters) {
        int master = (int) (bookmark >>> 32);
        int index = (int) bookmark;
        if (!masters.isTaken(master) || index >= layout.slots(masters.address(master))) {
            return first(block);
        }
        int slot = layout.slot(masters.address(master), index);
        return arena.get(slot) == block ? slot : first(block);
    }

    @Override
    public IntArrayList referrersOldestFirst(int block) {
        IntArrayList referrers = new IntArrayList();
        for (long cursor = first(block); cursor != END; cursor = next(block, cursor)) {
            referrers.add(referrer(cursor));
        }
        IntArrays.reverse(referrers.elements(), 0, referrers.size());
        return referrers;
    }

    @Override
    public void moved(int from, int to) {
        int shift = to - from;
        int low = layout.start(to) - shift;
        int slots = layout.slots(to);
        // Adjust the links within the block first, because its old and its new place may overlap.
        shiftIfWithin(to + HEAD, low, from, shift);
        for (int i = 0; i < slots; i++) {
            int slot = layout.slot(to, i);
            shiftIfWithin(slot + NEWER, low, from, shift);
            shiftIfWithin(slot + OLDER, low, from, shift);
        }
        for (int slot = 0; slot < slots; slot++) {
            relinkNeighbours(layout.slot(to, slot), from, to);
        }
        referrersMoved(from, to);
    }

    @Override
    public void referrersMoved(int from, int to) {
        for (long cursor = first(to); cursor != END; cursor = next(to, cursor)) {
            arena.set((int) cursor, to);
        }
    }

    private void shiftIfWithin(int word, int low, int high, int shift) {
        int slot = arena.get(word);
        if (slot >= low && slot < high) {
            arena.set(word, slot + shift);
        }
    }

    private void relinkNeighbours(int slot, int from, int to) {
        int target = arena.get(slot) == from ? to : arena.get(slot);
        if (target != 0) {
            connect(target, arena.get(slot + NEWER), slot);
            connect(target, slot, arena.get(slot + OLDER));
        }
    }

    private int head(int block) {
        return count(block) == 0 ? NO_SLOT : arena.get(block + HEAD);
    }

    private void connect(int target, int newer, int older) {
        arena.set(newer == NO_SLOT ? target + HEAD : newer + OLDER, older);
        if (older != NO_SLOT) {
            arena.set(older + NEWER, newer);
        }
    }
}
