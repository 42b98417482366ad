package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/**
 * What has lost a reference and is still referred to, and so may be part of a dead cycle.
 *
 * <p>A stamp for each ref says since when it is a suspect, or is 0. The queue gives the order, and may hold refs that no longer are.
 */
final class Suspects {
    private static final int SLACK = 1024;
    private static final int GLANCED_SLOTS = 8;

    final FoundLive foundLive = new FoundLive();

    private final Heap heap;
    private final IntSet parked = new IntLinkedOpenHashSet(0);
    private IntArrayList queue = new IntArrayList();
    private int[] stamps = new int[0];
    private int epoch = 1;
    private IntArrayList putOff = new IntArrayList(0);
    private boolean needInsistence;
    private int count;

    Suspects(Heap heap) {
        this.heap = heap;
    }

    void add(int ref) {
        if (heap.exists(ref) && !heap.isRooted(ref) && !heap.isDying(ref) && !pointsToNothing(ref) && mark(ref)) {
            queue.add(ref);
            if (queue.size() > 4L * count + SLACK) {
                dropStaleEntries();
            }
        }
    }

    /** Puts back a ref that was taken with a queue and not looked at. */
    void putBack(int ref) {
        if (contains(ref)) {
            queue.add(ref);
        }
    }

    boolean contains(int ref) {
        return ref < stamps.length && stamps[ref] != 0;
    }

    void remove(int ref) {
        if (contains(ref)) {
            stamps[ref] = 0;
            count--;
        }
    }

    /** Divides the suspicions so far from those to come. */
    int nextEpoch() {
        epoch = epoch == Integer.MAX_VALUE ? 1 : epoch + 1;
        return epoch;
    }

    /**
     * Removes a suspect for a pass that came to this node in that epoch, unless it has lost a reference since. The pass
     * may have counted on that very reference, so such a suspect belongs to the next one.
     */
    boolean takeFor(int passEpoch, int ref) {
        if (!contains(ref) || age(stamps[ref]) <= age(passEpoch)) {
            return false;
        }
        remove(ref);
        return true;
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** Whether there may be suspects that no quick pass has put off. */
    boolean hasNews() {
        return !queue.isEmpty();
    }

    /** The seeds for a pass of this manner. They stay suspects until it takes them. */
    IntArrayList takeQueue(int manner) {
        IntArrayList taken = queue;
        queue = new IntArrayList();
        if (manner == Passes.THOROUGH || manner == Passes.INSISTENT) {
            taken.addAll(putOff);
            putOff = new IntArrayList(0);
            needInsistence = false;
        }
        return taken;
    }

    /** Leaves a block to the next pass that goes all the way. */
    void putOff(int ref) {
        if (mark(ref)) {
            putOff.add(ref);
        }
    }

    /** A pass has left this block to a senior one, which has not found it dead. */
    void addAgain(int ref) {
        add(ref);
        needInsistence |= contains(ref);
    }

    boolean needInsistence() {
        return needInsistence;
    }

    /** Sets aside a suspect that cannot be judged while some node is silent. */
    void park(int ref) {
        parked.add(ref);
    }

    void unparkAll() {
        parked.forEach(this::add);
        parked.clear();
    }

    /** Such an object is on no cycle: if it is garbage, it goes when its referrers do. Only a few slots are looked at. */
    private boolean pointsToNothing(int ref) {
        int slots = heap.slots(ref);
        if (slots > GLANCED_SLOTS || heap.isProxy(ref)) {
            return false;
        }
        while (slots > 0 && heap.slot(ref, slots - 1) == 0) {
            slots--;
        }
        return slots == 0;
    }

    /** By difference from now, since the epoch wraps. */
    private int age(int stamp) {
        return (epoch - stamp) & Integer.MAX_VALUE;
    }

    /** Returns whether it was no suspect before. */
    private boolean mark(int ref) {
        if (ref >= stamps.length) {
            stamps = Arrays.copyOf(stamps, ref + ref / 2 + 8);
        }
        boolean fresh = stamps[ref] == 0;
        stamps[ref] = epoch;
        count += fresh ? 1 : 0;
        return fresh;
    }

    /** Without this the queue would grow for ever while searches are off. */
    private void dropStaleEntries() {
        IntArrayList kept = new IntArrayList();
        for (int i = 0; i < queue.size(); i++) {
            int ref = queue.getInt(i);
            // Negated for the moment, so that a ref that is queued twice is kept once.
            if (stamps[ref] > 0) {
                stamps[ref] = -stamps[ref];
                kept.add(ref);
            }
        }
        kept.forEach(ref -> stamps[ref] = -stamps[ref]);
        queue = kept;
    }
}
