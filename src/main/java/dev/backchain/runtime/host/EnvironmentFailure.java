package dev.backchain.runtime.host;

/** The machine let the runtime down. The public API turns this into its {@code EnvironmentException}. */
public final class EnvironmentFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The message is complete, and fit to show to a user. */
    public EnvironmentFailure(String message) {
        super(message);
    }
}
