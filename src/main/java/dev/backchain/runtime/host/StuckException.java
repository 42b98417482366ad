package dev.backchain.runtime.host;

/** A program cannot go on, or has run out of time. The message says where each of its threads is. */
public final class StuckException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    /** Why the program does not end. */
    public enum Reason {
        DEADLOCK,
        BLOCKED_OUTSIDE,
        TIME_LIMIT
    }

    private final Reason reason;

    public StuckException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
