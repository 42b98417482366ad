package dev.backchain.workload.formats;

import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;

/**
 * Reads METIS: a line of counts, and then the neighbours of each vertex in turn. An empty line is a vertex without
 * neighbours. The format lists an edge at both of its ends, and each listing is a pointer.
 */
final class MetisReader {
    private static final String OTHER_FORMAT = "; if this is not METIS, give --format";

    private final TextInput input;
    private final GraphBuilder graph;
    private final long vertices;
    private final long edges;

    /** How many numbers describe the vertex itself, before its neighbours. */
    private final long leadingNumbers;

    private final int numbersPerNeighbour;

    private MetisReader(TextInput input, GraphBuilder graph, NumberLine counts) {
        this.input = input;
        this.graph = graph;
        vertices = counts.number(0, "the number of vertices");
        edges = counts.number(1, "the number of edges");
        if (!counts.word(2).matches("[01]{0,3}") || counts.size() > 4) {
            throw input.error("after the two counts, METIS has up to three digits 0 or 1 and a number of weights, not "
                    + Suggest.quote(counts.word(2)) + OTHER_FORMAT);
        }
        // The three digits say whether vertices have sizes, vertices have weights, and edges have weights.
        long digits = counts.size() > 2 ? counts.number(2, "the format") : 0;
        long weights = counts.size() > 3 ? counts.number(3, "the number of weights") : 1;
        leadingNumbers = digits / 100 + (digits / 10 % 10) * Math.max(1, weights);
        numbersPerNeighbour = 1 + (int) (digits % 10);
    }

    static void read(TextInput input, GraphBuilder graph) {
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            if (!text.isBlank() && !isComment(text)) {
                new MetisReader(input, graph, new NumberLine(input, text)).readVertices();
                return;
            }
        }
        throw input.error("METIS starts with the numbers of vertices and edges");
    }

    private static boolean isComment(String text) {
        String line = text.stripLeading();
        return line.startsWith("%") || line.startsWith("#");
    }

    private void readVertices() {
        long countsLine = input.lineNumber();
        graph.expect(countsLine, vertices, edges);
        graph.numberFromOne(countsLine, vertices);
        int vertex = 0;
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            if (isComment(text)) {
                continue;
            }
            if (vertex < vertices) {
                readNeighbours(vertex++, new NumberLine(input, text));
            } else if (!text.isBlank()) {
                throw input.error("there are more lines than the " + vertices + " vertices announced" + OTHER_FORMAT);
            }
        }
        // Editors drop the empty lines at the end, so too few lines alone are no mistake.
        if (graph.edgeCount() != 2 * edges && graph.edgeCount() != edges) {
            String cause = "this line announces " + edges + " edges, each to be listed twice, but the file lists "
                    + graph.edgeCount() + " neighbours";
            if (vertex < vertices) {
                throw new InputException(input.name(), countsLine, cause + " and ends early" + OTHER_FORMAT);
            }
            graph.warn(countsLine, cause + OTHER_FORMAT);
        }
    }

    private void readNeighbours(int vertex, NumberLine line) {
        if (line.size() < leadingNumbers || (line.size() - leadingNumbers) % numbersPerNeighbour != 0) {
            throw input.error("a weight is missing, though the first line announces weights" + OTHER_FORMAT);
        }
        for (int at = (int) leadingNumbers; at < line.size(); at += numbersPerNeighbour) {
            graph.edge(input.lineNumber(), vertex, line.vertex(at, vertices));
        }
    }
}
