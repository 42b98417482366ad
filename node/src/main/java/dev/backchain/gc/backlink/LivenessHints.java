package dev.backchain.gc.backlink;

/**
 * What lets a block count as live for now, short of a root: {@link Ranks}, or without them {@link LiveStamps}. Nothing is
 * ever freed on its word. A search is for one suspect, and has a <em>cutoff</em>; a block's <em>depth</em> is the number
 * of pointers between it and that suspect.
 */
interface LivenessHints {
    /** In place of a value: there is none. */
    long NONE = 0;

    /** The block has lost a reference and is still referred to. It becomes a suspect, unless that is needless. */
    void lost(int ref);

    /** A slot of the block is about to point to something. */
    void storing(int ref);

    void freeing(int ref);

    /** Whether it need not be a suspect. May say no when there is no quick way to tell. */
    boolean isSupported(int ref);

    /** The place in a crowd of the suspect that came at this turn. Both have {@link SuspectQueue#PLACE_BITS}. */
    default int place(int suspect, int turn) {
        return turn;
    }

    /** For a pass that starts from this suspect. */
    long cutoff(int suspect);

    /** The value with which the search stops at this block, or {@link #NONE} if it has to go on. */
    long stopAt(int ref, LocalPass share, int depth);

    /** The same for the proxy behind a remote backlink, from what has been heard of it. */
    long stopAtBacklink(int backlink, LocalPass share, int depth);

    /** {@link #NONE} if there are no ranks. */
    default long rankOf(int ref) {
        return NONE;
    }

    /** The value that a block on the way back hands on, having been given {@code given}. */
    long handOn(int ref, long given);

    /** One step of the way back. A referrer of the block has this value; returns the block's. */
    long fall(int ref, long referrers, LocalPass share, int depth);

    /** The same, from a proxy of this value to its object. */
    long fallAtHome(int ref, long proxys);

    /** The way back has come by this slot. */
    default void cameBy(int ref, int referrer, int slot) {}

    /** What a proxy at which the search did not stop tells its home, or {@link #NONE}. */
    default long offer(int proxy) {
        return NONE;
    }

    /** A holder has told the value of its proxy. */
    void heard(int backlink, long value);

    /** Whether a search goes as in Plurix: depth first, and through all of one node before it asks the next. */
    boolean isPlain();

    /** How many passes a node should lead side by side. */
    int passesAtOnce();
}
