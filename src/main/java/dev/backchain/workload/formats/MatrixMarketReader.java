package dev.backchain.workload.formats;

import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads Matrix Market's coordinate format: each entry is an edge from its row to its column. Some collections turn the
 * line of sizes into a comment, so the first line of numbers may be an entry already.
 */
final class MatrixMarketReader {
    private record Sizes(long line, long rows, long columns, long entries) {}

    private final TextInput input;
    private final GraphBuilder graph;
    private @Nullable Sizes sizes;
    private boolean pastSizes;
    private long lowestId = Long.MAX_VALUE;
    private long highestId;

    private MatrixMarketReader(TextInput input, GraphBuilder graph) {
        this.input = input;
        this.graph = graph;
    }

    static void read(TextInput input, GraphBuilder graph) {
        new MatrixMarketReader(input, graph).read();
    }

    private void read() {
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            String line = text.strip();
            if (line.startsWith("%") || line.startsWith("#")) {
                readComment(line.replaceFirst("^[%#]++", ""));
            } else if (!line.isEmpty()) {
                readNumbers(new NumberLine(input, line));
            }
        }
        if (sizes != null) {
            addDeclaredVertices(sizes);
        }
    }

    private void readComment(String comment) {
        String banner = comment.toLowerCase(Locale.ROOT);
        if (!banner.startsWith("matrixmarket")) {
            Sizes commented = pastSizes ? null : sizesOf(new NumberLine(input, comment));
            sizes = commented != null && commented.rows == commented.columns ? commented : sizes;
        } else if (banner.contains(" array")) {
            throw input.error("only Matrix Market's coordinate format can be read, not its array format");
        } else if (banner.contains("symmetric") || banner.contains("hermitian")) {
            graph.undirected(input.lineNumber());
        }
    }

    private @Nullable Sizes sizesOf(NumberLine line) {
        return line.size() == 3 && line.isNumber(0) && line.isNumber(1) && line.isNumber(2)
                ? new Sizes(
                        input.lineNumber(),
                        line.number(0, "rows"),
                        line.number(1, "columns"),
                        line.number(2, "entries"))
                : null;
    }

    private void readNumbers(NumberLine line) {
        if (!pastSizes) {
            pastSizes = true;
            Sizes stated = sizesOf(line);
            // After sizes in a comment, three numbers are an entry and its weight, unless they repeat those sizes.
            boolean isSizes =
                    stated != null && (sizes == null || (stated.rows == stated.columns && stated.rows >= sizes.rows));
            sizes = isSizes ? stated : sizes;
            if (sizes != null) {
                graph.expect(sizes.line, Math.max(sizes.rows, sizes.columns), sizes.entries);
            }
            if (isSizes) {
                return;
            }
        }
        long row = line.number(0, "the row of an entry");
        long column = line.number(1, "the column of an entry");
        lowestId = Math.min(lowestId, Math.min(row, column));
        highestId = Math.max(highestId, Math.max(row, column));
        int source = graph.vertex(input.lineNumber(), line.word(0));
        graph.edge(input.lineNumber(), source, graph.vertex(input.lineNumber(), line.word(1)));
    }

    private void addDeclaredVertices(Sizes declared) {
        long vertices = Math.max(declared.rows, declared.columns);
        long first = lowestId == 0 ? 0 : 1;
        if (declared.rows != declared.columns) {
            graph.bipartite(declared.line);
        }
        if (highestId >= first + vertices) {
            graph.warn(declared.line, "this line announces " + vertices + " vertices, but an entry names " + highestId);
        } else {
            for (long id = first; id < first + vertices; id++) {
                graph.vertex(declared.line, id);
            }
        }
        if (declared.entries != graph.edgeCount()) {
            graph.warn(
                    declared.line,
                    "this line announces " + declared.entries + " entries, but the file has " + graph.edgeCount());
        }
    }
}
