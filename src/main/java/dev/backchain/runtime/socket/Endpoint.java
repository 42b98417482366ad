package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;

/** A client's way to one running node. Safe to call from any thread. */
public interface Endpoint {
    int life();

    int port();

    void submit(Records operations);

    void ask(Query query);

    /** Returns when the node is dead and its port is free. */
    void kill();

    /** Deals with the node once it has been excluded. */
    default void fence() {
        kill();
    }

    /** The client is done with it. */
    default void close() {
        kill();
    }
}
