package dev.backchain.heap;

import dev.backchain.alloc.Arena;

/** A count of referrers that sticks once it is full. With no bits there is no count. */
final class Counts implements Tracking {
    private final Arena arena;
    private final Layout layout;
    private final int stuck;

    Counts(Arena arena, int bits, boolean hasWord) {
        this.arena = arena;
        this.layout = new Layout(arena, 1, hasWord ? 1 : 0);
        this.stuck = (int) ((1L << Math.min(bits, 31)) - 1);
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public void link(int referrer, int index, int target) {
        add(target, 1);
    }

    @Override
    public void unlink(int slot, int target) {
        add(target, -1);
    }

    @Override
    public int count(int block) {
        return stuck == 0 ? 0 : arena.get(block + COUNT);
    }

    private void add(int block, int change) {
        int count = count(block);
        if (count != stuck) {
            arena.set(block + COUNT, count + change);
        }
    }
}
