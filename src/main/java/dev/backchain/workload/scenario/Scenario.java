package dev.backchain.workload.scenario;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import java.util.List;

/** A parsed scenario. Everything has been checked except the node numbers, which {@link #check(int)} does. */
public final class Scenario {
    /** A line that names a higher node than any line before it. */
    record NodeUse(Line line, int node) {}

    private final String file;
    private final String description;
    private final List<Header> headers;
    private final List<Line> lines;
    private final List<WrittenLine> written;
    private final List<NodeUse> nodeUses;

    Scenario(
            String file,
            String description,
            List<Header> headers,
            List<Line> lines,
            List<WrittenLine> written,
            List<NodeUse> nodeUses) {
        this.file = file;
        this.description = description;
        this.headers = List.copyOf(headers);
        this.lines = List.copyOf(lines);
        this.written = List.copyOf(written);
        this.nodeUses = List.copyOf(nodeUses);
    }

    /** The file's name, for error messages. */
    public String file() {
        return file;
    }

    /** The comment that opens the file; may be empty. */
    public String description() {
        return description;
    }

    /** The lines after the header, as they stand in the file. */
    public List<WrittenLine> written() {
        return written;
    }

    /** The statements in the order of playing, with loops unrolled. */
    public List<Line> lines() {
        return lines;
    }

    /** {@code base} with the header applied. Apply flags to the result, then call {@link #check(int)}. */
    public ClusterConfig configure(ClusterConfig base) {
        ClusterConfig config = base;
        for (Header header : headers) {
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
        return new InputException(file, line.number(), line.explain(cause));
    }

    static String noSuchNode(int node, int nodes) {
        return "there is no node " + node + "; the cluster has " + (nodes == 1 ? "only node 1" : "nodes 1 to " + nodes);
    }
}
