package dev.backchain.cluster;

/** The machine let a cluster down: a port is taken, or a node would not start or does not answer. */
public final class EnvironmentException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The message is complete, and fit to show to a user. */
    public EnvironmentException(String message) {
        super(message);
    }
}
