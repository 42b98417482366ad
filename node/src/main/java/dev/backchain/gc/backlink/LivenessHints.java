package dev.backchain.gc.backlink;

import dev.backchain.protocol.wire.Finish.Reason;

/**
 * What lets a search stop before it meets a root: {@link Ranks}, or {@link LiveStamps} if ranks are switched off. Each
 * gives a block a <em>value</em>, which is its rank or its stamp. Hints only spare searches, and never free anything.
 */
interface LivenessHints {
    /** Stands for no value. */
    long NONE = 0;

    /** The block has lost a reference and is still referred to. It becomes a suspect, unless that is needless. */
    void lost(int ref);

    /** A slot of the block is about to point to something. */
    default void storing(int ref) {}

    default void freeing(int ref) {}

    /** Whether the block need not be a suspect. May say no when there is no quick way to tell. */
    boolean isSupported(int ref);

    /** Orders the suspects of a large batch, lowest first. Index and result have {@link SuspectQueue#KEY_BITS}. */
    default int sortKey(int suspect, int arrivalIndex) {
        return arrivalIndex;
    }

    /** The value with which a search from this suspect compares the blocks that it meets. */
    long cutoff(int suspect);

    LocalSearch newSearch(LocalPass pass);

    /** If the search may stop at this block, the value that its path is renumbered from; otherwise {@link #NONE}. */
    long stopAt(int ref, LocalPass pass, int depth);

    /** The same for the proxy behind a remote backlink, judged by what was last heard of it. */
    default long stopAtBacklink(int backlink, LocalPass pass, int depth) {
        return NONE;
    }

    /** What users are told of a search that has stopped short of a root. */
    Reason stopReason();

    /** {@link #NONE} if there are no ranks. */
    default long rankOf(int ref) {
        return NONE;
    }

    /**
     * The value with which a renumbering goes on from this block, to which it gave {@code given} in an earlier step.
     */
    long currentValue(int ref, long given);

    /** One step of a {@link PathRenumbering}, from a referrer to this block. Returns the block's new value. */
    long renumber(int ref, long referrerValue, LocalPass pass, int depth);

    /** The same for the step from a proxy on another node to its object. */
    long renumberAfterProxy(int ref, long proxyValue);

    /** The block is supported through this slot of this referrer. */
    default void rememberSupport(int ref, int referrer, int slot) {}

    /** Gives a suspect room to be searched from, if it has none left. Returns whether it changed anything. */
    default boolean resetIfTooLow(int suspect) {
        return false;
    }

    /** The holder of this remote backlink has told the value of its proxy. */
    default void onProxyValue(int backlink, long value) {}

    /** How many passes a node should lead at once. */
    int maxConcurrentPasses();
}
