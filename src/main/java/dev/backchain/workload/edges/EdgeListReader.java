package dev.backchain.workload.edges;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.List;

/** Reads a list with one edge in each row, as SNAP, KONECT, Gephi, pandas and spreadsheets write it. */
public final class EdgeListReader {
    private final Rows rows;
    private final TableOptions options;
    private final GraphBuilder graph;
    private final Layout layout;
    private final Comments comments;
    private final Counts counts;
    private final Doubts doubts;

    private EdgeListReader(TextInput input, TableOptions options, GraphBuilder graph) {
        this.options = options;
        this.graph = graph;
        rows = new Rows(input);
        layout = LayoutFinder.find(rows, options, graph);
        comments = new Comments(options.comments(), layout, rows, graph);
        counts = new Counts(layout, options, graph);
        doubts = new Doubts(layout, options, graph);
    }

    /** Adds all edges to the graph, and returns a phrase that says which columns held them. */
    public static String read(TextInput input, TableOptions options, GraphBuilder graph) {
        graph.ids().ignorePointZero();
        EdgeListReader reader = new EdgeListReader(input, options, graph);
        reader.readRows();
        return reader.layout.describe();
    }

    private void readRows() {
        rows.sample().stream().findFirst().ifPresent(this::warnOfKind);
        doubts.checkSample(rows.sampleIsAll());
        for (Row row = rows.next(); row != null; row = rows.next()) {
            if (row.line() > layout.lastLineAbove() && !comments.isComment(row)) {
                add(joinQuotedLines(new Row(row.line(), comments.strip(row))));
            }
        }
        counts.finish();
        doubts.finish();
    }

    /** KONECT and SNAP say in their first comment what kind of graph follows. */
    private void warnOfKind(Row first) {
        if (first.text().matches("% *+bip\\b.*")) {
            graph.bipartite(first.line());
        } else if (first.text().matches("% *+sym\\b.*|# Undirected.*")) {
            graph.undirected(first.line());
        }
    }

    private Row joinQuotedLines(Row first) {
        if (!layout.separator().endsInsideQuotes(first.text())) {
            return first;
        }
        StringBuilder text = new StringBuilder(first.text());
        for (boolean open = true; open; ) {
            Row more = rows.nextLine();
            if (more == null || text.length() > Limits.MAX_LINE_BYTES) {
                throw graph.error(first.line(), "a quotation mark is not closed");
            }
            text.append(' ').append(more.text());
            open = layout.separator().endsInsideQuotes("\" " + more.text());
        }
        return new Row(first.line(), text.toString());
    }

    private void add(Row row) {
        List<String> fields = layout.split(row.text());
        if (!layout.hasIds(fields) || (comments.amongNumbers() && !endsInDigit(fields.get(layout.source())))) {
            fields = splitAnotherWay(row, fields);
        }
        if (fields.equals(layout.names()) && layout.columnsAreKnown()) {
            graph.warnOnce("header", row.line(), "the header is repeated here, and is skipped");
            return;
        }
        doubts.see(row.line(), fields);
        if (counts.holds(row.line(), fields)) {
            return;
        }
        int source = vertex(row, fields.get(layout.source()));
        int target = vertex(row, fields.get(layout.target()));
        graph.edge(row.line(), source, target);
        if (layout.separator() == Separator.ARROW && !layout.columnsAreKnown()) {
            for (String id : fields.subList(2, fields.size())) {
                source = target;
                target = vertex(row, id);
                graph.edge(row.line(), source, target);
            }
        }
    }

    private static boolean endsInDigit(String id) {
        return Character.isDigit(id.charAt(id.length() - 1));
    }

    /** A list that was typed by hand may mix separators, or align its columns with several tabs. A table does not. */
    private List<String> splitAnotherWay(Row row, List<String> fields) {
        Separator own = SeparatorGuess.of(List.of(row));
        boolean aligned = own == Separator.TAB && layout.names().isEmpty();
        List<String> other = (aligned ? Separator.SPACE : own).split(row.text());
        boolean mayDiffer = options.separator().isEmpty();
        if (mayDiffer && layout.hasNumbers(other)) {
            return other;
        }
        if (layout.hasIds(fields)) {
            return fields;
        }
        if (!mayDiffer
                || !layout.hasIds(other)
                || !layout.names().isEmpty()
                || (!aligned && layout.separator().occursIn(row.text()))) {
            throw lacksIds(row, fields);
        }
        if (own != layout.separator()) {
            graph.warnOnce(
                    "separator",
                    row.line(),
                    "this row is split at each " + own.word() + ", and others at each "
                            + layout.separator().word() + "; --separator allows only one");
        }
        return other;
    }

    private InputException lacksIds(Row row, List<String> fields) {
        if (fields.size() == 1) {
            graph.checkLength(row.line(), fields.get(0));
        }
        boolean mayBeAdjacency = fields.size() == 1 && layout.names().isEmpty() && !options.formatIsCertain();
        return graph.error(
                row.line(),
                "an edge needs two ids, in " + layout.describe(layout.source()) + " and "
                        + layout.describe(layout.target()) + ", not "
                        + Suggest.quote(row.text().strip())
                        + (mayBeAdjacency
                                ? "; if this is no edge list, give --format, such as --format adjacency"
                                : ""));
    }

    private int vertex(Row row, String id) {
        if (id.isEmpty() || (Cells.isArrow(id) && !layout.columnsAreKnown())) {
            throw graph.error(
                    row.line(),
                    Suggest.quote(id) + " stands where an id should; --columns A,B chooses the"
                            + " source's and the target's column");
        }
        int vertex = graph.vertex(row.line(), id);
        doubts.seeId(row.line(), id);
        return vertex;
    }
}
