package dev.backchain.junit;

/** A failure that its message explains. A stack trace would only show the extension. */
final class ClusterFailure extends AssertionError {
    private static final long serialVersionUID = 1L;

    ClusterFailure(String message) {
        super(message);
        setStackTrace(new StackTraceElement[0]);
    }
}
