package dev.backchain.runtime.client;

/** Thrown when a cluster that is to settle stays busy past the limit, and gets nothing done. */
public final class LivelockException extends IllegalStateException {
    public static final String SUMMARY = "the cluster does not come to rest";

    private static final long serialVersionUID = 1L;

    LivelockException(String why) {
        super(SUMMARY + ": " + why);
    }
}
