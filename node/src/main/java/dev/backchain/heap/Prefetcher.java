package dev.backchain.heap;

import dev.backchain.alloc.Arena;

/**
 * Loads into the processor's cache what a series of pointer writes will touch. It changes nothing.
 *
 * <p>One write follows five or six pointers, and must wait for memory at each before it knows the next. This class
 * follows the first pointer of every write, then the second of every write, and so on, so that the waits overlap.
 */
public final class Prefetcher {
    public static final int CAPACITY = 256;

    private final Arena arena;
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;
    private final int[] addresses = new int[CAPACITY];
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
            addresses[i] = masters.address(refs[i]);
            targets[i] = masters.address(targetRefs[i]);
        }
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += readHeader(addresses[i]) + readHeader(targets[i]);
        }
        int valid = 0;
        for (int i = 0; i < count; i++) {
            sum += tracking.readBeforeLink(targets[i]);
            if (slots[i] < layout.slots(addresses[i])) {
                addresses[valid++] = layout.slot(addresses[i], slots[i]);
            }
        }
        sink += sum + readOldTargets(valid);
    }

    private int readOldTargets(int count) {
        int nonNull = 0;
        for (int i = 0; i < count; i++) {
            addresses[nonNull] = addresses[i];
            targets[nonNull] = arena.get(addresses[i]);
            nonNull += Integer.signum(targets[nonNull]);
        }
        int sum = 0;
        for (int i = 0; i < nonNull; i++) {
            sum += readHeader(targets[i]);
        }
        for (int i = 0; i < nonNull; i++) {
            sum += tracking.readBeforeLink(targets[i]) + masters.address(layout.master(targets[i]));
        }
        for (int i = 0; i < nonNull; i++) {
            sum += tracking.readBeforeUnlink(addresses[i], targets[i]);
        }
        return sum;
    }

    /** Reads both ends of a header, since it may lie across two cache lines. */
    private int readHeader(int block) {
        return arena.get(block + Layout.FLAGS) + arena.get(layout.scalar(block, 0) - 1);
    }
}
