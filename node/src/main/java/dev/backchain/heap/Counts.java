package dev.backchain.heap;

import dev.backchain.alloc.Arena;

/**
 * Tracks only the number of referrers. A count that reaches its maximum stays there. With 0 bits nothing is counted.
 */
final class Counts implements Tracking {
    private final Arena arena;
    private final Layout layout;
    private final int maxCount;

    Counts(Arena arena, int bits, boolean hasWord) {
        this.arena = arena;
        this.layout = new Layout(arena, 1, hasWord ? 1 : 0);
        this.maxCount = (int) ((1L << Math.min(bits, 31)) - 1);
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
        return maxCount == 0 ? 0 : arena.get(block + COUNT);
    }

    private void add(int block, int change) {
        int count = count(block);
        if (count != maxCount) {
            arena.set(block + COUNT, count + change);
        }
    }
}
