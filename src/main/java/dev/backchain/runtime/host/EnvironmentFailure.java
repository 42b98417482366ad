package dev.backchain.runtime.host;

import dev.backchain.config.Limits;

/** The machine let the runtime down. The public API turns this into its {@code EnvironmentException}. */
public final class EnvironmentFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The message is complete, and fit to show to a user. */
    public EnvironmentFailure(String message) {
        super(message);
    }

    /** {@code whose} names a JVM that is as large as this one. */
    public static EnvironmentFailure outOfMemory(String whose) {
        return new EnvironmentFailure(whose + " ran out of memory; " + Limits.suggestMoreMemory(0));
    }
}
