package dev.backchain.workload.graph;

/**
 * A vertex that the user wants as a root.
 *
 * @param flag the flag that named it, for messages
 */
public record RootName(String flag, String id) {}
