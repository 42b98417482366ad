package dev.backchain.heap;

import dev.backchain.alloc.Arena;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The backlinks of Rainbow: two in the header, and the rest in a chain of backpacks, each twice the one before.
 *
 * <pre>
 * header:   | count | newest backpack | backlink | backlink |
 * backpack: | capacity | older backpack | used | backlink ... |    a pointer to it points at its second word
 * backlink: | referrer | slot index | sequence number |
 * slot:     | target | where its backlink lies |
 * </pre>
 *
 * The last backlink fills the hole that a removal leaves, so their positions do not show their order.
 * The sequence numbers do.
 */
final class Backlinks implements Tracking.Backward {
    private static final int NEWEST = COUNT + 1;
    private static final int INLINE = COUNT + 2;
    private static final int INLINE_COUNT = 2;

    private static final int CAPACITY = -1;
    private static final int OLDER = 0;
    private static final int USED = 1;
    private static final int CONTENTS = 2;
    private static final int FIRST_CAPACITY = 4;
    private static final int MAX_CAPACITY = 1 << 16;

    /** A block with more referrers than this keeps its most recent backlinks where a walk starts. */
    private static final int HUB_REFERRERS = 32;

    private static final int RECENT_BACKLINKS_KEPT = 8;

    private static final int INDEX = 1;
    private static final int SEQUENCE = 2;
    private static final int BACKLINK_WORDS = 3;
    private static final int BACKLINK_ADDRESS = 1;

    private final Space space;
    private final Arena arena;
    private final Layout layout;
    private int nextSequence;

    Backlinks(Space space) {
        this.space = space;
        this.arena = space.arena();
        this.layout = new Layout(arena, 2, 2 + INLINE_COUNT * BACKLINK_WORDS);
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public boolean reserve(int target) {
        int newest = newestBackpack(target);
        if (hasRoom(target, newest)) {
            return true;
        }
        int capacity = newest == 0 ? FIRST_CAPACITY : Math.min(2 * arena.get(newest + CAPACITY), MAX_CAPACITY);
        int start = space.allocate(words(capacity));
        if (start == Space.FULL) {
            return false;
        }
        int backpack = start - CAPACITY;
        arena.set(backpack + CAPACITY, capacity);
        arena.set(backpack + OLDER, newest);
        arena.set(backpack + USED, 0);
        arena.set(target + NEWEST, backpack);
        return true;
    }

    @Override
    public void link(int referrer, int index, int target) {
        int newest = newestBackpack(target);
        assert hasRoom(target, newest) : "reserve must come first";
        arena.set(target + COUNT, count(target) + 1);
        if (newest != 0) {
            arena.set(newest + USED, arena.get(newest + USED) + 1);
        }
        put(last(target, newest), referrer, index, nextSequence++);
    }

    @Override
    public void unlink(int slot, int target) {
        int newest = newestBackpack(target);
        int hole = arena.get(slot + BACKLINK_ADDRESS);
        int last = last(target, newest);
        if (count(target) > HUB_REFERRERS) {
            hole = fillHoleWithOlderBacklink(hole, target);
        }
        if (hole != last) {
            move(last, hole);
        }
        arena.set(target + COUNT, count(target) - 1);
        if (newest == 0) {
            return;
        }
        int used = arena.get(newest + USED) - 1;
        arena.set(newest + USED, used);
        if (used == 0) {
            arena.set(target + NEWEST, olderBackpack(newest));
            space.free(backpackStart(newest), backpackWords(newest));
        }
    }

    @Override
    public int count(int block) {
        return arena.get(block + COUNT);
    }

    @Override
    public int readBeforeLink(int target) {
        int newest = newestBackpack(target);
        int last = newest + words(FIRST_CAPACITY) + CAPACITY - 1;
        return newest == 0 ? 0 : arena.get(newest + CAPACITY) + arena.get(last);
    }

    @Override
    public int readBeforeUnlink(int slot, int target) {
        return arena.get(slotOf(last(target, newestBackpack(target))));
    }

    @Override
    public long first(int block) {
        return count(block) == 0 ? END : cursorAtLast(block, newestBackpack(block));
    }

    @Override
    public long next(int block, long cursor) {
        int backpack = (int) (cursor >>> 32);
        if ((int) cursor != (backpack == 0 ? block + INLINE : backpack + CONTENTS)) {
            return cursor - BACKLINK_WORDS;
        }
        return backpack == 0 ? END : cursorAtLast(block, olderBackpack(backpack));
    }

    @Override
    public int referrer(long cursor) {
        return arena.get((int) cursor);
    }

    @Override
    public int slotIndex(long cursor) {
        return arena.get((int) cursor + INDEX);
    }

    /**
     * The bookmark is the number of backlinks below the cursor. That works because a removal only moves backlinks down.
     */
    @Override
    public long bookmark(int block, long cursor) {
        int backpack = (int) (cursor >>> 32);
        if (backpack == 0) {
            return (cursor - block - INLINE) / BACKLINK_WORDS;
        }
        int below = INLINE_COUNT + ((int) cursor - backpack - CONTENTS) / BACKLINK_WORDS;
        for (int older = olderBackpack(backpack); older != 0; older = olderBackpack(older)) {
            below += arena.get(older + USED);
        }
        return below;
    }

    @Override
    public long resume(int block, long bookmark, MasterPointers masters) {
        int above = count(block) - 1 - (int) bookmark;
        if (above <= 0) {
            return first(block);
        }
        int backpack = newestBackpack(block);
        for (; backpack != 0 && above >= arena.get(backpack + USED); backpack = olderBackpack(backpack)) {
            above -= arena.get(backpack + USED);
        }
        return cursorAtLast(block, backpack) - (long) above * BACKLINK_WORDS;
    }

    @Override
    public IntArrayList referrersOldestFirst(int block) {
        IntArrayList found = new IntArrayList();
        for (long cursor = first(block); cursor != END; cursor = next(block, cursor)) {
            found.add((int) cursor);
        }
        // Compare the distances from the next number, because sequence numbers wrap around.
        found.sort((a, b) -> Integer.compareUnsigned(
                nextSequence - arena.get(b + SEQUENCE), nextSequence - arena.get(a + SEQUENCE)));
        for (int i = 0; i < found.size(); i++) {
            found.set(i, arena.get(found.getInt(i)));
        }
        return found;
    }

    @Override
    public void moved(int from, int to) {
        for (int i = 0, slots = layout.slots(to); i < slots; i++) {
            int slot = layout.slot(to, i);
            if (arena.get(slot) != 0) {
                int place = arena.get(slot + BACKLINK_ADDRESS);
                boolean inOwnHeader = place == from + INLINE || place == from + INLINE + BACKLINK_WORDS;
                arena.set(inOwnHeader ? place + to - from : place, to);
            }
        }
        referrersMoved(from, to);
    }

    @Override
    public void referrersMoved(int from, int to) {
        for (long cursor = first(to); cursor != END; cursor = next(to, cursor)) {
            int slot = slotOf((int) cursor);
            arena.set(slot, to);
            arena.set(slot + BACKLINK_ADDRESS, (int) cursor);
        }
    }

    /** Updates the pointers into a backpack of {@code owner}, after the backpack has been moved. */
    void backpackMoved(int owner, int from, int to) {
        int pointer = owner + NEWEST;
        while (arena.get(pointer) != from) {
            pointer = arena.get(pointer) + OLDER;
        }
        arena.set(pointer, to);
        for (int i = arena.get(to + USED) - 1; i >= 0; i--) {
            int backlink = to + CONTENTS + i * BACKLINK_WORDS;
            arena.set(slotOf(backlink) + BACKLINK_ADDRESS, backlink);
        }
    }

    int newestBackpack(int block) {
        return arena.get(block + NEWEST);
    }

    int olderBackpack(int backpack) {
        return arena.get(backpack + OLDER);
    }

    int backpackStart(int backpack) {
        return backpack + CAPACITY;
    }

    int backpackWords(int backpack) {
        return words(arena.get(backpack + CAPACITY));
    }

    private boolean hasRoom(int block, int newest) {
        return newest == 0 ? count(block) < INLINE_COUNT : arena.get(newest + USED) < arena.get(newest + CAPACITY);
    }

    private static int words(int capacity) {
        return CONTENTS - CAPACITY + capacity * BACKLINK_WORDS;
    }

    private long cursorAtLast(int block, int backpack) {
        return (long) backpack << 32 | last(block, backpack);
    }

    private int last(int block, int backpack) {
        return backpack == 0
                ? block + INLINE + (Math.min(count(block), INLINE_COUNT) - 1) * BACKLINK_WORDS
                : backpack + CONTENTS + (arena.get(backpack + USED) - 1) * BACKLINK_WORDS;
    }

    /**
     * A walk starts at the last backlinks, and a recent referrer is often the one that a search needs. So the hole is
     * filled with the oldest of the last few, and not with the very last. Returns where the hole is now.
     */
    private int fillHoleWithOlderBacklink(int hole, int target) {
        long cursor = first(target);
        int oldest = (int) cursor;
        for (int i = 0; i < RECENT_BACKLINKS_KEPT; i++, cursor = next(target, cursor)) {
            int at = (int) cursor;
            if (at == hole) {
                return hole;
            }
            oldest = arena.get(at + SEQUENCE) - arena.get(oldest + SEQUENCE) < 0 ? at : oldest;
        }
        move(oldest, hole);
        return oldest;
    }

    private void move(int from, int to) {
        put(to, arena.get(from), arena.get(from + INDEX), arena.get(from + SEQUENCE));
    }

    private void put(int backlink, int referrer, int index, int sequence) {
        arena.set(backlink, referrer);
        arena.set(backlink + INDEX, index);
        arena.set(backlink + SEQUENCE, sequence);
        arena.set(layout.slot(referrer, index) + BACKLINK_ADDRESS, backlink);
    }

    private int slotOf(int backlink) {
        return layout.slot(arena.get(backlink), arena.get(backlink + INDEX));
    }
}
