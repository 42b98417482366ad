package dev.backchain.workload.formats;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.Locale;

/** Reads the DIMACS formats for shortest paths, flows and colouring, and PACE's variant without a letter on its edges. */
final class DimacsReader {
    private final TextInput input;
    private final GraphBuilder graph;
    private long problemLine;
    private long vertices;
    private long edges;

    private DimacsReader(TextInput input, GraphBuilder graph) {
        this.input = input;
        this.graph = graph;
    }

    static void read(TextInput input, GraphBuilder graph) {
        new DimacsReader(input, graph).read();
    }

    private void read() {
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            NumberLine line = new NumberLine(input, text);
            switch (line.word(0).toLowerCase(Locale.ROOT)) {
                // Comments, and the supplies, coordinates and parameters of vertices.
                case "", "c", "n", "v", "d", "x" -> {}
                case "p" -> problem(line);
                case "a" -> edge(line, 1);
                case "e" -> {
                    edge(line, 1);
                    graph.undirected(problemLine);
                }
                default -> other(line);
            }
        }
        if (problemLine == 0) {
            throw input.error("DIMACS needs a line such as 'p sp 6 7', with the numbers of vertices and edges");
        }
        // Some colouring benchmarks count each edge in both directions.
        if (graph.edgeCount() != edges && 2L * graph.edgeCount() != edges) {
            graph.warn(problemLine, "this line announces " + edges + " edges, but the file has " + graph.edgeCount());
        }
    }

    private void problem(NumberLine line) {
        if (problemLine > 0) {
            throw input.error("this is a second 'p' line; a file holds one graph");
        }
        if (line.word(1).matches("(?i)w?cnf|sat.*")) {
            throw input.error("this is a formula for a SAT solver, not a graph");
        }
        int first = line.isNumber(1) ? 1 : 2;
        problemLine = input.lineNumber();
        vertices = line.number(first, "the number of vertices");
        edges = line.number(first + 1, "the number of edges");
        graph.expect(problemLine, vertices, edges);
        graph.numberFromOne(problemLine, vertices);
    }

    private void other(NumberLine line) {
        if (line.isNumber(0)) {
            edge(line, 0);
            graph.undirected(problemLine);
        } else if ("c#%".indexOf(line.word(0).charAt(0)) < 0) {
            throw input.error("a line of DIMACS starts with c, p, a, e or n, not " + Suggest.quote(line.word(0)));
        }
    }

    private void edge(NumberLine line, int first) {
        if (problemLine == 0) {
            throw input.error("the edges must come after a line such as 'p sp 6 7'");
        }
        graph.edge(input.lineNumber(), line.vertex(first, vertices), line.vertex(first + 1, vertices));
    }
}
