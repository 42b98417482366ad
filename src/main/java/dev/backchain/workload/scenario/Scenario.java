package dev.backchain.workload.scenario;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A parsed scenario. Everything has been checked except the node numbers, which {@link #check(int)} does. One that uses {@code {nodes}} has statements only once it is {@link #sizedFor} a cluster. */
public final class Scenario {
    /** A line that names a higher node than any line before it. */
    record NodeUse(Line line, int node) {}

    /** What stands in the file. */
    record Source(String file, String description, List<Header> headers, List<WrittenLine> written) {}

    private final Source source;
    private final List<Line> lines;
    private final List<NodeUse> nodeUses;
    private final @Nullable IntFunction<Scenario> sizer;

    Scenario(Source source, List<Line> lines, List<NodeUse> nodeUses) {
        this.source = source;
        this.lines = List.copyOf(lines);
        this.nodeUses = List.copyOf(nodeUses);
        this.sizer = null;
    }

    Scenario(Source source, IntFunction<Scenario> sizer) {
        this.source = source;
        this.lines = List.of();
        this.nodeUses = List.of();
        this.sizer = sizer;
    }

    /** The scenario with {@code {nodes}} filled in. Throws {@link InputException} for a mistake that shows only then. */
    public Scenario sizedFor(int nodes) {
        return sizer == null ? this : sizer.apply(nodes);
    }

    /** The file's name, for error messages. */
    public String file() {
        return source.file;
    }

    /** The comment that opens the file; may be empty. */
    public String description() {
        return source.description;
    }

    /** The lines after the header, as they stand in the file. */
    public List<WrittenLine> written() {
        return source.written;
    }

    /** The statements in the order of playing, with loops unrolled. */
    public List<Line> lines() {
        if (sizer != null) {
            throw new IllegalStateException("the scenario needs the size of its cluster");
        }
        return lines;
    }

    /** {@code base} with the header applied. Apply flags to the result, then call {@link #check(int)}. */
    public ClusterConfig configure(ClusterConfig base) {
        ClusterConfig config = base;
        for (Header header : source.headers) {
            config = header.applyTo(config);
        }
        return config;
    }

    /** The fewest nodes that the statements need. */
    public int nodesNeeded() {
        return nodeUses.isEmpty() ? 1 : nodeUses.get(nodeUses.size() - 1).node();
    }

    /** Throws an {@link InputException} for the first line that names a node which such a cluster lacks. */
    public void check(int nodes) {
        for (NodeUse use : nodeUses) {
            if (use.node() > nodes) {
                throw error(use.line(), noSuchNode(use.node(), nodes));
            }
        }
    }

    InputException error(Line line, String cause) {
        return new InputException(source.file, line.number(), line.explain(cause));
    }

    static String noSuchNode(int node, int nodes) {
        return "there is no node " + node + "; the cluster has " + (nodes == 1 ? "only node 1" : "nodes 1 to " + nodes);
    }
}
