package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.function.BooleanSupplier;

/** How a client reaches one running node. Safe to call from any thread. */
public interface Endpoint {
    int life();

    int port();

    void submit(Records operations);

    void ask(Query query);

    /** Sends what has been submitted on this thread, as far as that cannot block. */
    default void writeNow() {}

    /** Handles the node's messages on this thread, until {@code done} holds or for a few milliseconds. */
    default void readUntil(BooleanSupplier done) throws InterruptedException {}

    /** Says that no caller is about to do either, so that the endpoint's own threads should. */
    default void resumeBackgroundIo() {}

    /** Returns when the node is dead and its port is free. */
    void kill();

    /** See {@link dev.backchain.runtime.host.Backend#suspend}. */
    default boolean suspend() {
        return false;
    }

    default void resume() {}

    /** Deals with the node once it has been excluded. */
    default void fence() {
        kill();
    }

    /** The client is done with it. */
    default void close() {
        kill();
    }
}
