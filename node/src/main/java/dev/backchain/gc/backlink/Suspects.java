package dev.backchain.gc.backlink;

import dev.backchain.heap.SparseWords;

/**
 * The collector's one word for each block, and the queue of suspects. The words lie beside the heap, so that no live
 * object is written.
 *
 * <pre>
 *  63   62       61        60     0
 * | led | queued | suspect | number |     the number is the {@link LivenessHints}'s; 0 until that sets it
 * </pre>
 */
final class Suspects {
    static final long MAX_NUMBER = (1L << 61) - 1;

    private static final long SUSPECT = 1L << 61;
    private static final long QUEUED = 1L << 62;
    private static final long LED = 1L << 63;

    private final SparseWords words = new SparseWords();

    /** A ref stays queued when its block is dismissed or freed, so it is never here twice. */
    final SuspectQueue queue = new SuspectQueue();

    long number(int ref) {
        return words.get(ref) & MAX_NUMBER;
    }

    void setNumber(int ref, long number) {
        words.set(ref, (words.get(ref) & ~MAX_NUMBER) | number);
    }

    boolean contains(int ref) {
        return (words.get(ref) & SUSPECT) != 0;
    }

    /** Whether it is a suspect that will be looked at, or is being. */
    boolean isLookedAfter(int ref) {
        return contains(ref) && (words.get(ref) & (QUEUED | LED)) != 0;
    }

    /** {@code fuel}: see {@link RankRaiser}. */
    void add(int ref, int fuel) {
        long word = words.get(ref) | SUSPECT;
        if ((word & (QUEUED | LED)) == 0) {
            word |= QUEUED;
            queue.add(ref, fuel);
        }
        words.set(ref, word);
    }

    void dismiss(int ref) {
        words.set(ref, words.get(ref) & ~SUSPECT);
    }

    /** While a pass answers for a suspect, it is not queued. */
    void setLed(int ref, boolean led) {
        words.set(ref, led ? words.get(ref) | LED : words.get(ref) & ~LED);
    }

    void freeing(int ref) {
        words.set(ref, words.get(ref) & QUEUED);
    }

    void dequeued(int ref) {
        words.set(ref, words.get(ref) & ~QUEUED);
    }
}
