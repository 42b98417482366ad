package dev.backchain.gc.trial;

import it.unimi.dsi.fastutil.HashCommon;

/**
 * The id of a trace is one word, which holds a Lamport number, a mode and the leader's life. Of two traces, the one
 * with the higher number is <em>senior</em>.
 */
final class TraceId {
    /** What a trace does about silent nodes and senior traces. */
    enum Mode {
        /** A first attempt. It is cancelled if it meets a senior trace, and is otherwise like the next mode. */
        YIELDING(0),
        /**
         * Stops at proxies whose homes are known to be silent. If it stalls anyway, its suspects get a second trace.
         */
        NOT_YIELDING(1),
        /** That second trace, which is not repeated if it stalls. */
        RETRY(2),
        /**
         * Goes on from the proxies at which others stopped. It waits for silent nodes, so that a slow link cannot put
         * it off for ever.
         */
        WAITING(3);

        private final int bits;

        Mode(int bits) {
            this.bits = bits;
        }
    }

    private static final int LIFE_BITS = 24;
    private static final int MODE_BITS = 2;

    private TraceId() {}

    static long of(long number, Mode mode, int leader) {
        return (number << MODE_BITS | mode.bits) << LIFE_BITS | leader;
    }

    static long number(long trace) {
        return trace >>> (LIFE_BITS + MODE_BITS);
    }

    static boolean has(long trace, Mode mode) {
        return (trace >>> LIFE_BITS & ((1 << MODE_BITS) - 1)) == mode.bits;
    }

    static int leader(long trace) {
        return (int) trace & ((1 << LIFE_BITS) - 1);
    }

    /**
     * Ties are broken by a hash, so that the traces on a ring stop each other after few hops, whichever way it runs.
     */
    static boolean isSenior(long trace, long than) {
        return number(trace) == number(than)
                ? HashCommon.murmurHash3(trace) > HashCommon.murmurHash3(than)
                : number(trace) > number(than);
    }
}
