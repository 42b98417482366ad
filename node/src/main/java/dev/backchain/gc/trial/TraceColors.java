package dev.backchain.gc.trial;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The colours that one trace has given to one node's blocks, and how many references to each block it has followed. The
 * textbook algorithm subtracts those from the real counts. Counting them here instead lets traces overlap.
 */
final class TraceColors {
    /** It was painted red, and not merely met. */
    private static final long PAINTED = 1;

    /** It has been found live, or the program has used it. It is red no more, and turns green when its turn comes. */
    private static final long QUEUED_FOR_GREEN = 2;

    private static final long GREEN = 4;

    /** It has been freed. Its ref may name another block by now, which the trace leaves alone. */
    private static final long FREED = 8;

    private static final long ONE_REFERENCE = 16;

    /** The blocks that were painted red, in order. */
    final IntArrayList painted = new IntArrayList();

    private final Int2LongOpenHashMap entries = new Int2LongOpenHashMap();
    private final IntArrayList queuedForGreen = new IntArrayList();

    /** Counts so many references to a block, and returns whether the trace meets it for the first time. */
    boolean meet(int ref, int references) {
        int before = entries.size();
        entries.addTo(ref, references * ONE_REFERENCE);
        return entries.size() > before;
    }

    void paintRed(int ref) {
        entries.addTo(ref, PAINTED);
        painted.add(ref);
    }

    long followedReferences(int ref) {
        return entries.get(ref) / ONE_REFERENCE;
    }

    boolean isRed(int ref) {
        return (entries.get(ref) & (PAINTED | QUEUED_FOR_GREEN)) == PAINTED;
    }

    boolean wasPainted(int ref) {
        return (entries.get(ref) & (PAINTED | FREED)) == PAINTED;
    }

    /**
     * Whether it was red in the last wave. If it was queued for green after that, then only because other garbage was
     * freed.
     */
    boolean stayedRed(int ref) {
        return (entries.get(ref) & (PAINTED | GREEN | FREED)) == PAINTED;
    }

    /** Returns whether it was red. */
    boolean queueForGreen(int ref) {
        boolean red = isRed(ref);
        if (red) {
            entries.addTo(ref, QUEUED_FOR_GREEN);
            queuedForGreen.add(ref);
        }
        return red;
    }

    boolean hasQueuedForGreen() {
        return !queuedForGreen.isEmpty();
    }

    /** Paints the next queued block green, and returns it. */
    int paintGreen() {
        int ref = queuedForGreen.popInt();
        entries.addTo(ref, GREEN);
        return ref;
    }

    void freeing(int ref) {
        if (wasPainted(ref)) {
            queueForGreen(ref);
            entries.addTo(ref, FREED);
        }
    }

    int size() {
        return entries.size();
    }
}
