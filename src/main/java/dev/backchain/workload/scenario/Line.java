package dev.backchain.workload.scenario;

/**
 * A statement and where it was written.
 *
 * @param number counts from 1
 * @param text the statement as typed, without its comment, and with the numbers of its loops put in
 * @param comment the comment lines straight above it and the comment after it, without {@code #}; may be empty
 * @param round the numbers of its loops, as in {@code i = 3, k = 1}; empty outside a loop
 */
public record Line(int number, String text, String comment, String round, Statement statement) {
    /** The cause of an error on this line, with the round in which it came up. */
    public String explain(String cause) {
        return Loops.explain(cause, round);
    }
}
