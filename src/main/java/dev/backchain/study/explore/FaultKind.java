package dev.backchain.study.explore;

/** The faults that may be added to a given scenario. */
public enum FaultKind {
    /** Holds, partitions and broken connections. */
    HOLDS,
    /** Crashes, exclusions and restarts. */
    CRASHES
}
