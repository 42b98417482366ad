package dev.backchain.runtime.client;

/** A call was given two handles from different lives of one node. It has its own type, since a fault can explain it. */
public final class RestartedNodeException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public RestartedNodeException(String message) {
        super(message);
    }
}
