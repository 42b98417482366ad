package dev.backchain.runtime.host;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;

/** Receives what the nodes send to a client. On sockets it is called from several threads. */
public interface ClientListener {
    void results(int life, Records results);

    void report(Report report);

    /** There is a connection to this life now, which somebody else has started. */
    default void up(int life) {}

    /** What a node knows of exclusions and restarts. */
    default void learn(View view) {}

    /** The connection to this life has ended. */
    void down(int life);

    /** A node in this JVM has thrown, or with life 0 the transport: a bug, or the JVM is out of memory. */
    void failed(int life, Throwable cause);
}
