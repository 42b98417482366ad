package dev.backchain.dsm.references;

import dev.backchain.protocol.RecordReader;

/**
 * One node's part in telling homes that other nodes refer to their objects. It hears of each reference that leaves or reaches
 * the node, and keeps an object alive by giving it a root, a balance or a holder. All calls come from one thread.
 *
 * <p>With each reference it sends a <em>token</em>, a number whose meaning is its own.
 */
public interface ReferenceProtocol {
    /** A reference to this object or proxy is about to go to another life. Returns its token, which must be above 0. */
    int departed(int ref, int to);

    /**
     * A reference has come, and the program is about to get {@code ref} for it. That is a proxy, or the object itself if the
     * reference has come home.
     */
    void arrived(int from, long id, int token, int ref, boolean isNewProxy);

    /** A reference has come and nobody takes it, as when the heap is full. There may be no block for it. */
    void declined(int from, long id, int token);

    /** Nothing on this node refers to the proxy any more, and it is about to be freed. */
    void proxyFreed(int proxy);

    /** Takes a record that the protocol on another node has sent. */
    default void receive(int from, RecordReader record) {
        throw record.unknownKind();
    }

    /** How many roots it keeps for references that are under way. A settled node should have none. */
    default int pins() {
        return 0;
    }

    /** A few words that the report shows for this block, or none. It must change nothing. */
    default String stateOf(int ref) {
        return "";
    }

    /** Some life has been excluded. Nothing more is heard from it. */
    default void viewChanged() {}

    /** How many proxies it has begun to register at their homes. The exclusion barrier asks, and then waits for those. */
    default long registrationsStarted() {
        return 0;
    }

    /** Whether the homes have confirmed the first {@code count} of those registrations. */
    default boolean isRegisteredUpTo(long count) {
        return true;
    }

    /** All survivors have registered what the excluded lives had sent them, so what is kept for those lives can go. */
    default void barrierPassed() {}

    /** Is called in every turn, for periodic work such as renewing leases. Returns whether there was something to do. */
    default boolean tick(long nowNanos) {
        return false;
    }

    /** When {@link #tick} is next due. Ticks may go on for ever, so a cluster can be at rest between two of them. */
    default long nextTickNanos() {
        return Long.MAX_VALUE;
    }

    /** Internal. Whether it knows {@link #unconfirmedBy}. Otherwise the node counts what it has sent since it last heard a peer. */
    default boolean confirmsReferences() {
        return false;
    }

    /** Internal. How many references have gone to this life without its confirming them yet. */
    default int unconfirmedBy(int life) {
        return 0;
    }

    /** Internal. How many references to this home's objects have gone to third nodes without the home hearing of it yet. */
    default int waitingFor(int home) {
        return 0;
    }

    /** Internal. Whether holders may keep what they have read. */
    default boolean allowsReplicas() {
        return false;
    }
}
