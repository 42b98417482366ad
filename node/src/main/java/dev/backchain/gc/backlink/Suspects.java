package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/**
 * What has lost a reference and is still referred to, and so may be part of a dead cycle.
 *
 * <p>A stamp for each ref says since when it is a suspect, or is 0. The time is a Lamport clock that counts passes. The queue gives the order, and may hold refs that no longer are.
 */
final class Suspects {
    private static final int SLACK = 1024;
    private static final int GLANCED_SLOTS = 8;

    /** Keeps a stamp above 0; the bits below it are the clock's. */
    private static final int STAMPED = 1 << 30;

    final FoundLive foundLive = new FoundLive();

    private final Heap heap;
    private final IntSet parked = new IntLinkedOpenHashSet(0);
    private IntArrayList queue = new IntArrayList();
    private int[] stamps = new int[0];
    private long clock;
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

    /** The number for a pass that starts here: above that of every pass that has been here. */
    long nextPassNumber() {
        return ++clock;
    }

    void passCame(long number) {
        clock = Math.max(clock, number);
    }

    /**
     * Removes a suspect for a pass, if its number is above that of every pass that had been here by the time of the
     * loss. Those may have counted on the lost reference. Numbers, and not the order of arrival, since otherwise two such
     * passes could each take over the suspect that was to correct the other.
     */
    boolean takeFor(long passNumber, int ref) {
        if (!contains(ref) || age(stamps[ref]) <= clock - passNumber) {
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

    /** By difference from now, since stamps wrap. */
    private long age(int stamp) {
        return (clock - stamp) & (STAMPED - 1);
    }

    /** Returns whether it was no suspect before. */
    private boolean mark(int ref) {
        if (ref >= stamps.length) {
            stamps = Arrays.copyOf(stamps, ref + ref / 2 + 8);
        }
        boolean fresh = stamps[ref] == 0;
        stamps[ref] = STAMPED | ((int) clock & (STAMPED - 1));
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
