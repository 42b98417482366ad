package dev.backchain.host;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Report;

/** What a client hears from its nodes. On sockets it is called from several threads. */
public interface Inbox {
    void results(int life, Records results);

    void report(Report report);

    /** The connection to this life has ended. */
    void down(int life);

    /** A node in this JVM has thrown: a bug, or the JVM is out of memory. */
    void failed(int life, Throwable cause);
}
