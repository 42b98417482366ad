package dev.backchain.heap;

import dev.backchain.alloc.Arena;

/**
 * Reads ahead what a row of pointer writes will touch, and changes nothing. One write follows five or six pointers, each
 * waiting for memory before it knows the next. Taken a level at a time across all writes, those waits overlap.
 */
public final class Prefetcher {
    public static final int CAPACITY = 256;

    private final Arena arena;
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;
    private final int[] places = new int[CAPACITY];
    private final int[] targets = new int[CAPACITY];

    /** Keeps the compiler from dropping the reads. */
    @SuppressWarnings("UnusedVariable")
    private int sink;

    Prefetcher(Arena arena, MasterPointers masters, Tracking tracking) {
        this.arena = arena;
        this.masters = masters;
        this.tracking = tracking;
        this.layout = tracking.layout();
    }

    /** Write i puts {@code targetRefs[i]} into slot {@code slots[i]} of {@code refs[i]}; all those refs exist. */
    public void beforeWrites(int[] refs, int[] slots, int[] targetRefs, int count) {
        for (int i = 0; i < count; i++) {
            places[i] = masters.address(refs[i]);
            targets[i] = masters.address(targetRefs[i]);
        }
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += header(places[i]) + header(targets[i]);
        }
        int valid = 0;
        for (int i = 0; i < count; i++) {
            sum += tracking.readBeforeLink(targets[i]);
            if (slots[i] < layout.slots(places[i])) {
                places[valid++] = layout.slot(places[i], slots[i]);
            }
        }
        sink += sum + overwritten(valid);
    }

    private int overwritten(int count) {
        int filled = 0;
        for (int i = 0; i < count; i++) {
            places[filled] = places[i];
            targets[filled] = arena.get(places[i]);
            filled += Integer.signum(targets[filled]);
        }
        int sum = 0;
        for (int i = 0; i < filled; i++) {
            sum += header(targets[i]);
        }
        for (int i = 0; i < filled; i++) {
            sum += tracking.readBeforeLink(targets[i]) + masters.address(layout.master(targets[i]));
        }
        for (int i = 0; i < filled; i++) {
            sum += tracking.readBeforeUnlink(places[i], targets[i]);
        }
        return sum;
    }

    /** Both ends, since a header may straddle two cache lines. */
    private int header(int block) {
        return arena.get(block + Layout.FLAGS) + arena.get(layout.scalar(block, 0) - 1);
    }
}
