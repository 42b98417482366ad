package dev.backchain.gc.backlink;

import dev.backchain.protocol.Ids;

/** A pass's id: its number, then its manner in two bits, then its leader's life. */
public final class Passes {
    /** Goes all the way, unless it meets the trail of a senior pass. */
    static final int THOROUGH = 0;

    /** Also stops at what was found live since the last pass that was not quick, and puts that off. */
    static final int QUICK = 1;

    /** Gives way to nothing, so that giving way cannot go on for ever. */
    static final int INSISTENT = 2;

    /** Asks no other node. It runs beside a long pass when memory is wanted. */
    static final int LOCAL = 3;

    private static final int MANNER_BITS = 2;

    private Passes() {}

    static long id(long number, int manner, int leader) {
        return (number << MANNER_BITS | manner) << Ids.LIFE_BITS | leader;
    }

    static long number(long pass) {
        return pass >>> (Ids.LIFE_BITS + MANNER_BITS);
    }

    static int manner(long pass) {
        return (int) (pass >>> Ids.LIFE_BITS) & ((1 << MANNER_BITS) - 1);
    }

    /** The id without its manner, as it is shown. */
    public static long plain(long pass) {
        return number(pass) << Ids.LIFE_BITS | Ids.home(pass);
    }

    /** Node numbers compare with their bits reversed, so that along any run of nodes a senior one soon comes. */
    static boolean isSenior(int life, int otherLife) {
        return Integer.compareUnsigned(Integer.reverse(Ids.node(life) - 1), Integer.reverse(Ids.node(otherLife) - 1))
                < 0;
    }
}
