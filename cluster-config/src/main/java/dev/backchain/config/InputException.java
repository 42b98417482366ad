package dev.backchain.config;

/** A mistake in a file or a setting. The message is complete, and reads {@code FILE:LINE: cause} where it can. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** A mistake that belongs to no line. */
    public InputException(String cause) {
        super(cause);
    }

    /** A mistake on one line of a file. Lines count from 1. */
    public InputException(String file, long line, String cause) {
        super(file + ":" + line + ": " + cause);
    }
}
