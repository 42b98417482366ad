package dev.backchain.cluster;

/** What has become of an object. */
public enum Fate {
    /** It is in its home's heap, reachable or not. */
    LIVE,
    /** Its memory has been reclaimed. */
    FREED,
    /** Its home has been excluded. */
    LOST
}
