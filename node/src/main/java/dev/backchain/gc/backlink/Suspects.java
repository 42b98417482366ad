package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/**
 * What has lost a reference and is still referred to, and so may be part of a dead cycle.
 *
 * <p>A bit for each ref says who is a suspect. The queue gives the order, and may hold refs that no longer are.
 */
final class Suspects {
    private static final int SLACK = 1024;

    private final Heap heap;
    private final IntSet parked = new IntLinkedOpenHashSet(0);
    private IntArrayList queue = new IntArrayList();
    private long[] bits = new long[1];
    private int count;

    Suspects(Heap heap) {
        this.heap = heap;
    }

    void add(int ref) {
        if (heap.exists(ref) && !heap.isRooted(ref) && !heap.isDying(ref) && mark(ref)) {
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
        return ref >>> 6 < bits.length && (bits[ref >>> 6] & 1L << ref) != 0;
    }

    /** Returns whether it was a suspect. */
    boolean remove(int ref) {
        if (!contains(ref)) {
            return false;
        }
        bits[ref >>> 6] &= ~(1L << ref);
        count--;
        return true;
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** They stay suspects until a pass {@link #remove}s them. */
    IntArrayList takeQueue() {
        IntArrayList taken = queue;
        queue = new IntArrayList();
        return taken;
    }

    /** Sets aside a suspect that cannot be judged while some node is silent. */
    void park(int ref) {
        parked.add(ref);
    }

    void unparkAll() {
        parked.forEach(this::add);
        parked.clear();
    }

    private boolean mark(int ref) {
        if (contains(ref)) {
            return false;
        }
        if (ref >>> 6 >= bits.length) {
            bits = Arrays.copyOf(bits, 2 * (ref >>> 6));
        }
        bits[ref >>> 6] |= 1L << ref;
        count++;
        return true;
    }

    /** Without this the queue would grow for ever while searches are off. */
    private void dropStaleEntries() {
        IntArrayList kept = new IntArrayList();
        for (int i = 0; i < queue.size(); i++) {
            if (remove(queue.getInt(i))) {
                kept.add(queue.getInt(i));
            }
        }
        kept.forEach(this::mark);
        queue = kept;
    }
}
