package dev.backchain.gc.backlink;

import dev.backchain.heap.SparseWords;

/**
 * The collector's one word for each block, and the queue of suspects. The words lie beside the heap, so that no live
 * object is written. The value belongs to the {@link LivenessHints}, and is 0 until they set it.
 *
 * <pre>
 *      63       62       61     60    0
 * | in pass | queued | suspect | value |
 * </pre>
 */
final class Suspects {
    static final long MAX_VALUE = (1L << 61) - 1;

    private static final long SUSPECT = 1L << 61;
    private static final long QUEUED = 1L << 62;
    private static final long IN_PASS = 1L << 63;

    private final SparseWords words = new SparseWords();
    private final SuspectQueue queue = new SuspectQueue(this);

    SuspectQueue queue() {
        return queue;
    }

    long value(int ref) {
        return words.get(ref) & MAX_VALUE;
    }

    void setValue(int ref, long value) {
        assert value >= 0 && value <= MAX_VALUE;
        words.set(ref, (words.get(ref) & ~MAX_VALUE) | value);
    }

    boolean contains(int ref) {
        return (words.get(ref) & SUSPECT) != 0;
    }

    /** Whether it is a suspect that is in the queue or has a pass, as every suspect must. */
    boolean isQueuedOrInPass(int ref) {
        return contains(ref) && (words.get(ref) & (QUEUED | IN_PASS)) != 0;
    }

    void add(int ref) {
        long word = words.get(ref) | SUSPECT;
        if ((word & (QUEUED | IN_PASS)) == 0) {
            word |= QUEUED;
            queue.add(ref);
        }
        words.set(ref, word);
    }

    void dismiss(int ref) {
        words.set(ref, words.get(ref) & ~SUSPECT);
    }

    /** While a suspect has a pass of its own, further losses do not queue it. */
    void setInPass(int ref, boolean inPass) {
        words.set(ref, inPass ? words.get(ref) | IN_PASS : words.get(ref) & ~IN_PASS);
    }

    /** The ref stays in the queue, and must not be added twice if another block gets it. */
    void freeing(int ref) {
        words.set(ref, words.get(ref) & QUEUED);
    }

    void onDequeued(int ref) {
        assert (words.get(ref) & QUEUED) != 0 : "a ref is in the queue at most once";
        words.set(ref, words.get(ref) & ~QUEUED);
    }
}
