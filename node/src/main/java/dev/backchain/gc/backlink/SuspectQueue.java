package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;

/** The suspects in the order in which they are looked at: batch by batch, each in the order of their places. */
final class SuspectQueue {
    static final int PLACE_BITS = 27;

    private static final int FUEL_BITS = 4;
    private static final int DROPPED_PER_PEEKED = 4;

    // Each word is a place in its batch, a ref and some fuel.
    private final LongArrayFIFOQueue waiting = new LongArrayFIFOQueue();
    private final LongHeapPriorityQueue batch = new LongHeapPriorityQueue();

    /** The head of the batch, once somebody has looked ahead. */
    private final LongArrayFIFOQueue head = new LongArrayFIFOQueue();

    /** So many of the waiting belong to the batch, and have yet to be sorted in. */
    private int unsorted;

    private boolean crowded;
    private int turn;

    void add(int ref, int fuel) {
        waiting.enqueue((long) ref << FUEL_BITS | fuel);
    }

    boolean isEmpty() {
        return waiting.isEmpty() && !isInBatch();
    }

    int batchSize() {
        return unsorted + head.size() + batch.size();
    }

    boolean isCrowded() {
        return crowded;
    }

    boolean isInBatch() {
        return batchSize() > 0;
    }

    int newcomers() {
        return waiting.size() - unsorted;
    }

    /** What is left of the last batch becomes part of it. */
    void beginBatch(int crowd) {
        if (batch.isEmpty()) {
            batch.trim();
        }
        while (!head.isEmpty()) {
            batch.enqueue(head.dequeueLong());
        }
        unsorted = waiting.size();
        crowded = batchSize() >= crowd;
        turn = 0;
    }

    /** Returns how much of the budget it used; all of it, unless the batch is ready. */
    int sort(Suspects suspects, LivenessHints evidence, int budget) {
        int used = 0;
        for (; unsorted > 0 && used < budget; unsorted--, used++) {
            long word = waiting.dequeueLong();
            if (suspects.contains(ref(word))) {
                long place = crowded ? evidence.place(ref(word), turn) : turn;
                turn = (turn + 1) & ((1 << PLACE_BITS) - 1);
                batch.enqueue(place << (Integer.SIZE + FUEL_BITS) | word);
            } else {
                suspects.dequeued(ref(word));
            }
        }
        return used;
    }

    /** For {@link #ref} and {@link #fuel}. */
    long take() {
        return head.isEmpty() ? batch.dequeueLong() : head.dequeueLong();
    }

    /** The next so many that are still suspects, which keep their places. Drops the others, but only a bounded number. */
    IntArrayList peek(Suspects suspects, int most) {
        IntArrayList refs = new IntArrayList();
        for (int left = head.size(), looks = DROPPED_PER_PEEKED * most; refs.size() < most && looks > 0; looks--) {
            if (left == 0 && batch.isEmpty()) {
                break;
            }
            long word = left > 0 ? head.dequeueLong() : batch.dequeueLong();
            left = Math.max(0, left - 1);
            if (suspects.contains(ref(word))) {
                head.enqueue(word);
                refs.add(ref(word));
            } else {
                suspects.dequeued(ref(word));
            }
        }
        return refs;
    }

    static int ref(long word) {
        return (int) (word >>> FUEL_BITS);
    }

    static int fuel(long word) {
        return (int) word & ((1 << FUEL_BITS) - 1);
    }
}
