package dev.backchain.gc.backlink;

import dev.backchain.protocol.Ids;

/** Makes the ids of passes. An id holds a number from a Lamport clock, and in its low bits the leader's life. */
final class PassIds {
    private long clock = 1;

    static long number(long pass) {
        return pass >>> Ids.LIFE_BITS;
    }

    static int leader(long pass) {
        return Ids.home(pass);
    }

    long next(int leader) {
        return ++clock << Ids.LIFE_BITS | leader;
    }

    long clock() {
        return clock;
    }

    void advanceTo(long number) {
        clock = Math.max(clock, number);
    }
}
