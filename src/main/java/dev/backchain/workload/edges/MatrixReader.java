package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.List;

/**
 * Reads an adjacency matrix: each cell that is not zero is an edge from its row to its column. The ids are the names in
 * the header and in the first column, or else the numbers from 1.
 */
public final class MatrixReader {
    private final GraphBuilder graph;
    private final int size;

    /** 1 if each row starts with its name, and otherwise 0. */
    private final int labelColumns;

    private int rowsRead;

    private MatrixReader(GraphBuilder graph, int size, int labelColumns) {
        this.graph = graph;
        this.size = size;
        this.labelColumns = labelColumns;
    }

    /** Adds the matrix to the graph. */
    public static void read(TextInput input, TableOptions options, GraphBuilder graph) {
        Rows rows = new Rows(input);
        List<Row> content = Comments.content(rows.sample(), options.comments());
        if (content.isEmpty()) {
            return;
        }
        Separator separator =
                options.separator().or(rows::announcedSeparator).orElseGet(() -> SeparatorGuess.of(content));
        Cells cells = new Cells(content, separator);
        List<String> top = cells.rows().get(0);
        boolean hasHeader = options.header().orElseGet(() -> !top.stream().allMatch(Cells::isNumber));
        long firstLine = content.get(0).line();
        MatrixReader reader;
        if (hasHeader) {
            reader = withNames(firstLine, cells, graph);
        } else {
            graph.numberFromOne(firstLine, top.size());
            reader = new MatrixReader(graph, top.size(), 0);
        }
        for (Row row = rows.next(); row != null; row = rows.next()) {
            for (Row data : Comments.content(List.of(row), options.comments())) {
                if (!hasHeader || data.line() > firstLine) {
                    reader.add(data.line(), separator.split(data.text()));
                }
            }
        }
        if (reader.rowsRead < reader.size) {
            throw input.error("the matrix has " + reader.size + " columns, but only " + reader.rowsRead + " rows");
        }
    }

    private static MatrixReader withNames(long line, Cells cells, GraphBuilder graph) {
        List<String> top = cells.rows().get(0);
        List<String> second = cells.size() > 1 ? cells.rows().get(1) : List.of();
        // The header of a matrix with named rows has a corner cell, except when R wrote it.
        boolean lacksCorner = second.size() > top.size();
        boolean hasCorner =
                !lacksCorner && !second.isEmpty() && (top.get(0).isEmpty() || !Cells.isNumber(second.get(0)));
        List<String> names = top.subList(hasCorner ? 1 : 0, top.size());
        for (int column = 0; column < names.size(); column++) {
            if (graph.vertex(line, names.get(column)) != column) {
                throw graph.error(line, "two columns have the name " + Suggest.quote(names.get(column)));
            }
        }
        return new MatrixReader(graph, names.size(), hasCorner || lacksCorner ? 1 : 0);
    }

    private void add(long line, List<String> cells) {
        if (rowsRead == size) {
            throw graph.error(
                    line,
                    "the matrix has more rows than its " + size
                            + " columns; if the first row names them, give --header");
        }
        // A spreadsheet may leave zeros out, so a row with a name may be short.
        if (cells.size() > size + labelColumns || cells.size() < (labelColumns == 0 ? size : 1)) {
            throw graph.error(line, "this row has " + (cells.size() - labelColumns) + " cells, not " + size);
        }
        int source = labelColumns == 0 ? rowsRead : graph.vertex(line, cells.get(0));
        if (source >= size) {
            throw graph.error(line, "no column has the name of this row, " + Suggest.quote(cells.get(0)));
        }
        for (int column = labelColumns; column < cells.size(); column++) {
            String cell = cells.get(column);
            if (cell.isEmpty() || cell.equals("0")) {
                continue;
            }
            if (!Cells.isNumber(cell)) {
                throw graph.error(line, "a cell of a matrix is a number, not " + Suggest.quote(cell));
            }
            if (!MatrixLook.isZero(cell)) {
                graph.edge(line, source, column - labelColumns);
            }
        }
        rowsRead++;
    }
}
