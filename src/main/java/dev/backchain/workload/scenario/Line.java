package dev.backchain.workload.scenario;

/**
 * A statement and where it was written.
 *
 * @param number counts from 1
 * @param text the statement as typed, without its comment, and with the loop counters filled in
 * @param comment the comment lines straight above it and the comment after it, without {@code #}; may be empty
 * @param round the loop counters, as in {@code i = 3, k = 1}; empty outside a loop
 */
public record Line(int number, String text, String comment, String round, Statement statement) {
    /** Adds the loop counters to the message of an error on this line. */
    public String explain(String cause) {
        return Loops.explain(cause, round);
    }
}
