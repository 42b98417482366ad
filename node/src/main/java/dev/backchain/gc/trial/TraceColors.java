package dev.backchain.gc.trial;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The colours that one trace has given to one node's blocks, and for each the references to it that the trace has followed.
 * Those are what trial deletion takes away; counting them here leaves the real counts alone, so traces can overlap.
 */
final class TraceColors {
    /** It was painted red, and not merely met. */
    private static final long PAINTED = 1;

    /** It has been found live or been used. Once that has been passed on, it is green. */
    private static final long DOUBTED = 2;

    private static final long GREEN = 4;

    /** Its ref may name another block by now, which the trace leaves alone. */
    private static final long FREED = 8;

    private static final long ONE_REFERENCE = 16;

    /** The blocks that were painted red, in order. */
    final IntArrayList painted = new IntArrayList();

    private final Int2LongOpenHashMap entries = new Int2LongOpenHashMap();
    private final IntArrayList doubted = new IntArrayList();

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
        return (entries.get(ref) & (PAINTED | DOUBTED)) == PAINTED;
    }

    boolean wasPainted(int ref) {
        return (entries.get(ref) & (PAINTED | FREED)) == PAINTED;
    }

    /** Whether it was red when the last wave passed. A later doubt can only come from other garbage going. */
    boolean stayedRed(int ref) {
        return (entries.get(ref) & (PAINTED | GREEN | FREED)) == PAINTED;
    }

    /** Returns whether it was red. */
    boolean doubt(int ref) {
        boolean red = isRed(ref);
        if (red) {
            entries.addTo(ref, DOUBTED);
            doubted.add(ref);
        }
        return red;
    }

    boolean hasDoubts() {
        return !doubted.isEmpty();
    }

    /** Paints a doubted block green, and returns it. */
    int paintGreen() {
        int ref = doubted.popInt();
        entries.addTo(ref, GREEN);
        return ref;
    }

    void freeing(int ref) {
        if (wasPainted(ref)) {
            doubt(ref);
            entries.addTo(ref, FREED);
        }
    }

    int size() {
        return entries.size();
    }
}
