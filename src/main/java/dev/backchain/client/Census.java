package dev.backchain.client;

import dev.backchain.protocol.wire.Counters;
import java.util.List;

/** The counters of every life that a cluster has had, by node and then by age. */
public record Census(List<Entry> entries) {
    /** Whether a life runs. */
    public enum Condition {
        RUNNING,
        CRASHED,
        EXCLUDED
    }

    /** The counters of a life that no longer runs are its last known. */
    public record Entry(int life, Condition condition, Counters counters) {}
}
