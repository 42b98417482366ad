package dev.backchain.gc.trial;

import it.unimi.dsi.fastutil.HashCommon;

/** A trace is named by one word: a Lamport number, its manner, and its leader's life. */
final class TraceId {
    /** What a trace does about silent nodes and senior traces. */
    enum Manner {
        /** Like the next, but gives way altogether to a senior trace that it meets. */
        YIELDING(0),
        /** Goes round nodes known to be silent. If it stalls all the same, its suspects get a second trace. */
        FIRM(1),
        /** Goes round them, and is not repeated. */
        SECOND(2),
        /** Waits. It takes up what others went round, so a slow link cannot put that off for ever. */
        PATIENT(3);

        private final int bits;

        Manner(int bits) {
            this.bits = bits;
        }
    }

    private static final int LIFE_BITS = 24;
    private static final int MANNER_BITS = 2;

    private TraceId() {}

    static long of(long number, Manner manner, int leader) {
        return (number << MANNER_BITS | manner.bits) << LIFE_BITS | leader;
    }

    static long number(long trace) {
        return trace >>> (LIFE_BITS + MANNER_BITS);
    }

    static boolean has(long trace, Manner manner) {
        return (trace >>> LIFE_BITS & ((1 << MANNER_BITS) - 1)) == manner.bits;
    }

    static int leader(long trace) {
        return (int) trace & ((1 << LIFE_BITS) - 1);
    }

    /** Ties are scattered, so that the traces around a ring stop each other after few hops, whichever way it runs. */
    static boolean isSenior(long trace, long than) {
        return number(trace) == number(than)
                ? HashCommon.murmurHash3(trace) > HashCommon.murmurHash3(than)
                : number(trace) > number(than);
    }
}
