package dev.backchain.workload.graph;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Sizes;

/** The most that a graph file may hold, whatever its format. */
public final class GraphLimits {
    /** Vertices in one file. */
    public static final int MAX_VERTICES = 500_000_000;

    /** Edges in one file. */
    public static final int MAX_EDGES = 500_000_000;

    /** Levels of subgraphs, lists or elements inside one another. */
    public static final int MAX_DEPTH = 100;

    /** The error message for an object with too many slots. */
    public static final String TOO_MANY_SLOTS = "one vertex has more edges than the limit of " + Limits.MAX_SLOTS;

    /** The error message for too many levels. */
    public static final String TOO_DEEP = "this is nested deeper than the limit of " + MAX_DEPTH + " levels";

    // Lower bounds on the memory that reading and building take, so that nothing is refused which could have run.
    private static final int LEAST_BYTES_PER_VERTEX = 32;
    private static final int LEAST_BYTES_PER_EDGE = 12;

    private GraphLimits() {}

    /** Refuses a graph of this size. A few bytes can announce one, and it would take minutes to run out of memory. */
    public static void check(String file, long line, long vertices, long edges) {
        if (vertices > MAX_VERTICES) {
            throw new InputException(file, line, "the graph has more vertices than the limit of " + MAX_VERTICES);
        }
        if (edges > MAX_EDGES) {
            throw new InputException(file, line, "the graph has more edges than the limit of " + MAX_EDGES);
        }
        long bytes = vertices * LEAST_BYTES_PER_VERTEX + edges * LEAST_BYTES_PER_EDGE;
        long jvmBytes = Runtime.getRuntime().maxMemory();
        if (bytes > jvmBytes) {
            throw new InputException(
                    file,
                    line,
                    "the graph is too large for this JVM, which may use " + Sizes.describe(jvmBytes) + "; "
                            + Limits.suggestMoreMemory(bytes));
        }
    }
}
