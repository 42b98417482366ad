package dev.backchain.workload.scenario;

/**
 * A statement and where it was written.
 *
 * @param number counts from 1
 * @param text the statement as typed, without its comment
 * @param comment the comment lines straight above it and the comment after it, without {@code #}; may be empty
 */
public record Line(int number, String text, String comment, Statement statement) {}
