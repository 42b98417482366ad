package dev.backchain.runtime.socket;

/** Whoever has started a {@link SocketNode}, and hears what becomes of it. Called on the node's event loop. */
public interface NodeListener {
    void log(String line);

    /** A client has told the node to stop. */
    void stopRequested();

    /** The node has stopped, because the cluster has no place for this life any more. */
    void rejected(String why);

    /** The node could not make or accept a connection, for want of a file descriptor. It goes on trying. */
    default void outOfFiles(String message) {
        log(message);
    }

    /** The node and a peer do not agree on TLS. It goes on trying. */
    default void tlsFailed(String message) {
        log(message);
    }

    /** The node has stopped, because it threw. */
    void failed(Throwable cause);
}
