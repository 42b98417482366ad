package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.function.IntBinaryOperator;

/**
 * The order in which suspects are looked at. They are taken batch by batch: a small batch in the order of arrival, and
 * a large one by {@link LivenessHints#sortKey}. Each is kept as one word, of sort key and ref.
 */
final class SuspectQueue {
    static final int KEY_BITS = 27;

    private static final int MAX_LOOKS_PER_PEEKED = 4;

    private final Suspects suspects;
    private final IntArrayFIFOQueue waiting = new IntArrayFIFOQueue();
    private final LongHeapPriorityQueue batch = new LongHeapPriorityQueue();

    /** The first of the batch, which {@link #peek} has taken out of the priority queue. */
    private final LongArrayFIFOQueue peeked = new LongArrayFIFOQueue();

    /** So many of the waiting belong to the batch, and have yet to be sorted in. */
    private int unsorted;

    private boolean largeBatch;
    private int arrivalIndex;

    SuspectQueue(Suspects suspects) {
        this.suspects = suspects;
    }

    void add(int ref) {
        waiting.enqueue(ref);
    }

    boolean isEmpty() {
        return waiting.isEmpty() && !isInBatch();
    }

    int batchSize() {
        return unsorted + peeked.size() + batch.size();
    }

    boolean isLargeBatch() {
        return largeBatch;
    }

    boolean isInBatch() {
        return batchSize() > 0;
    }

    int waitingForNextBatch() {
        return waiting.size() - unsorted;
    }

    /** What is left of the last batch becomes part of the new one. */
    void beginBatch(int largeBatchSize) {
        if (batch.isEmpty()) {
            batch.trim();
        }
        while (!peeked.isEmpty()) {
            batch.enqueue(peeked.dequeueLong());
        }
        unsorted = waiting.size();
        largeBatch = batchSize() >= largeBatchSize;
        arrivalIndex = 0;
    }

    /** Returns how much of the budget it used. If that is less than all, the batch is sorted. */
    int sort(IntBinaryOperator sortKey, int budget) {
        int used = 0;
        for (; unsorted > 0 && used < budget; unsorted--, used++) {
            int ref = waiting.dequeueInt();
            if (suspects.contains(ref)) {
                long key = largeBatch ? sortKey.applyAsInt(ref, arrivalIndex) : arrivalIndex;
                arrivalIndex = (arrivalIndex + 1) & ((1 << KEY_BITS) - 1);
                batch.enqueue(key << Integer.SIZE | ref);
            } else {
                suspects.onDequeued(ref);
            }
        }
        return used;
    }

    int take() {
        assert unsorted == 0;
        long word = peeked.isEmpty() ? batch.dequeueLong() : peeked.dequeueLong();
        suspects.onDequeued(ref(word));
        return ref(word);
    }

    /**
     * Returns the next suspects, which stay in the queue. It drops a bounded number of blocks that are suspects no
     * more.
     */
    IntArrayList peek(int max) {
        IntArrayList refs = new IntArrayList();
        for (int left = peeked.size(), looks = MAX_LOOKS_PER_PEEKED * max; refs.size() < max && looks > 0; looks--) {
            if (left == 0 && batch.isEmpty()) {
                break;
            }
            long word = left > 0 ? peeked.dequeueLong() : batch.dequeueLong();
            left = Math.max(0, left - 1);
            if (suspects.contains(ref(word))) {
                peeked.enqueue(word);
                refs.add(ref(word));
            } else {
                suspects.onDequeued(ref(word));
            }
        }
        return refs;
    }

    private static int ref(long word) {
        return (int) word;
    }
}
