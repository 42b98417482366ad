package dev.backchain.dsm.access;

import dev.backchain.dsm.references.References;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;

/** Whoever waits for the end of an operation: a client of this node, or another node. */
public interface Caller {
    /**
     * Ends the operation.
     *
     * @param value a scalar, or the id of the object in {@code ref}; with {@link Status#UNREACHABLE} the silent life, or 0;
     *     with {@link Status#OUT_OF_RANGE} how many slots, words or bytes there are
     * @param ref an object or proxy that the caller is to hold, {@link References#LOST}, or 0
     */
    void answer(Status status, long value, int ref);

    /** Ends a read of bytes. Only a client and another node start one. */
    default void answer(byte[] bytes) {
        throw new IllegalStateException("bytes that nobody has asked for");
    }

    default void refuse(Refusal reason) {
        answer(Status.REFUSED, reason.code(), 0);
    }

    default void answer(Status status) {
        answer(status, 0, 0);
    }
}
