package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.List;

/**
 * How one run went.
 *
 * @param statements what was played; with the same configuration, these repeat the run. For a program, they are its faults.
 * @param skipped whether some statement made no sense and was left out
 * @param kind what sort of failure it was, the same for every run that shows the same bug; empty if it passed
 * @param length how many statements were played, or calls made
 */
public record Outcome(
        ClusterConfig config,
        List<String> statements,
        boolean skipped,
        String kind,
        String message,
        String digest,
        long length) {
    /** The kind of a failure that only the scenario's own statements or expectations reveal. */
    static final String STATEMENT = "statement";

    public boolean failed() {
        return !kind.isEmpty();
    }
}
