package dev.backchain.runtime.client;

/** Thrown by a wait for the cluster to settle, if the nodes stay busy for too long without making progress. */
public final class LivelockException extends IllegalStateException {
    public static final String SUMMARY = "the cluster does not come to rest";

    private static final long serialVersionUID = 1L;

    LivelockException(String why) {
        super(SUMMARY + ": " + why);
    }
}
