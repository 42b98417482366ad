package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.VertexIds;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Watches an edge list for signs that it is being misread, and names the flag that settles each. A flag that has been
 * given silences its warnings.
 */
final class Doubts {
    /** Fewer rows show no pattern. */
    private static final int MIN_ROWS = 3;

    private static final int MAX_COLUMNS_COMPARED = 20;

    private static final Set<String> TOTALS = Set.of("Total", "total", "TOTAL", "Totals", "Grand Total", "Sum");

    private final Layout layout;
    private final TableOptions options;
    private final GraphBuilder graph;
    private final Cells sample;
    private final List<Column> columns;
    private long rows;
    private long firstLine;
    private List<String> firstRow = List.of();
    private boolean firstRowRecurs;
    private boolean isRagged;

    /** The first id that is not a whole number. If other ids are, it is probably a title, a unit or a missing value. */
    private @Nullable Row firstName;

    /** What has held for all of one column so far. */
    private static final class Column {
        final int index;
        boolean neverVaries = true;
        boolean countsRows = true;

        Column(int index) {
            this.index = index;
        }
    }

    Doubts(Layout layout, TableOptions options, GraphBuilder graph) {
        this.layout = layout;
        this.options = options;
        this.graph = graph;
        sample = layout.cells();
        columns = List.of(new Column(layout.source()), new Column(layout.target()));
    }

    /** Judges the first rows, before any is read. */
    void checkSample(boolean isWholeFile) {
        if (layout.body().isEmpty()) {
            return;
        }
        long line = layout.body().get(0).line();
        if (!layout.columnsAreKnown() && !options.formatIsCertain()) {
            String settle =
                    "this looks like an adjacency matrix; --format matrix reads it as one, and --format edges as"
                            + " an edge list";
            if (MatrixLook.isCertain(sample, layout.names(), isWholeFile)) {
                throw graph.error(line, settle);
            } else if (MatrixLook.isLikely(sample, isWholeFile)) {
                graph.warn(line, settle);
            }
        }
        if (options.separator().isEmpty() && !layout.columnsAreKnown()) {
            checkSeparator(line);
        }
    }

    private void checkSeparator(long line) {
        List<String> sources = sample.column(layout.source());
        if (!sources.isEmpty() && sources.stream().allMatch(Doubts::hasOpenBracket)) {
            throw graph.error(
                    line,
                    "the id " + Suggest.quote(sources.get(0)) + " ends inside brackets; remove the"
                            + " brackets, put the ids in double quotes, or give --separator");
        }
        if (layout.separator() == Separator.ARROW && !options.formatIsCertain()) {
            List<String> targets = sample.column(1);
            if (sources.stream().noneMatch(Doubts::hasWords) && targets.stream().anyMatch(Doubts::hasWords)) {
                graph.warn(
                        line,
                        "all that follows an arrow is taken as one id; if it lists several, give --format"
                                + " adjacency, and otherwise --format edges");
            }
        } else if (layout.separator() != Separator.TAB && sample.shared(layout.source(), layout.target()) == 0) {
            SeparatorGuess.candidates(layout.body()).stream()
                    .filter(other -> other != layout.separator() && other != Separator.SPACE)
                    .filter(other -> columns.stream()
                            .anyMatch(column ->
                                    sample.column(column.index).stream().anyMatch(other::occursIn)))
                    .findFirst()
                    .ifPresent(other -> graph.warn(
                            line,
                            "the columns are split at each "
                                    + layout.separator().word() + ", but each " + other.word()
                                    + " would split them too; --separator settles it"));
        }
    }

    private static boolean hasOpenBracket(String id) {
        return (id.startsWith("(") && !id.contains(")"))
                || (id.startsWith("[") && !id.contains("]"))
                || (id.startsWith("{") && !id.contains("}"));
    }

    private static boolean hasWords(String id) {
        return id.contains(" ") || id.contains(",");
    }

    /** Takes note of a row that has both ids. */
    void see(long line, List<String> fields) {
        if (rows == 0) {
            firstLine = line;
            firstRow = fields;
        }
        for (Column column : columns) {
            String id = fields.get(column.index);
            String first = firstRow.get(column.index);
            column.neverVaries = column.neverVaries && id.equals(first);
            column.countsRows = column.countsRows
                    && VertexIds.number(id) >= 0
                    && VertexIds.number(id) == VertexIds.number(first) + rows;
            firstRowRecurs = firstRowRecurs
                    || (rows > 0
                            && (id.equals(firstRow.get(layout.source())) || id.equals(firstRow.get(layout.target()))));
        }
        rows++;
        if (layout.source() > 0 && layout.target() > 0 && TOTALS.contains(fields.get(0)) && layout.hasNumbers(fields)) {
            graph.warnOnce("total", line, "this row is taken as an edge; if it holds totals, remove it");
        }
        if (!isRagged && options.columns().isEmpty() && layout.separator() != Separator.ARROW) {
            checkWidth(line, fields.size());
        }
    }

    /** Takes note of an id that has just been added to the graph. */
    void seeId(long line, String id) {
        if (firstName == null && graph.ids().size() > graph.ids().numbers()) {
            firstName = new Row(line, id);
        }
    }

    private void checkWidth(long line, int width) {
        int expected =
                layout.names().isEmpty() ? firstRow.size() : layout.names().size();
        isRagged = layout.names().isEmpty() ? width != expected : width > expected;
        if (isRagged && !options.formatIsCertain()) {
            graph.warn(
                    line,
                    "this row has " + width + " columns and " + (layout.names().isEmpty() ? "the first" : "the header")
                            + " has " + expected + ", but each row is one edge, " + layout.describe()
                            + "; --format adjacency, --format metis or --columns A,B settles it");
        }
    }

    /** Judges the whole file. */
    void finish() {
        if (firstName != null && graph.ids().numbers() > 0) {
            graph.warn(
                    firstName.line(),
                    Suggest.quote(firstName.text()) + " is taken as an id, though other ids are" + " whole numbers"
                            + (options.columns().isEmpty() ? "; check --columns and --header" : ""));
        } else if (rows > 1
                && !firstRowRecurs
                && layout.names().isEmpty()
                && options.header().isEmpty()
                && layout.separator() != Separator.ARROW
                && !layout.hasNumbers(firstRow)) {
            graph.warn(
                    firstLine,
                    Suggest.quote(firstRow.get(layout.source())) + " and "
                            + Suggest.quote(firstRow.get(layout.target()))
                            + " are taken as an edge, but no other row names"
                            + " them; if they are a header, give --header, and otherwise --no-header");
        }
        if (!layout.columnsAreKnown() && rows >= MIN_ROWS && layout.separator() != Separator.ARROW) {
            checkColumns();
        }
    }

    private void checkColumns() {
        List<Integer> others = IntStream.range(layout.lastColumn() + 1, Math.min(sample.width(), MAX_COLUMNS_COMPARED))
                .filter(this::mightHoldIds)
                .boxed()
                .toList();
        if (others.isEmpty()) {
            return;
        }
        String choose = "; --columns A,B chooses the source's and the target's column";
        for (Column column : columns) {
            if (column.neverVaries || column.countsRows) {
                graph.warn(
                        firstLine,
                        layout.describe(column.index) + " is taken as ids, but it "
                                + (column.neverVaries ? "never varies" : "only counts the rows") + choose
                                + ", and --format another kind of list");
                return;
            }
        }
        Set<String> ids = sample.values(layout.source());
        boolean sourcesAreDistinct = ids.size() == sample.size();
        ids.addAll(sample.values(layout.target()));
        for (int other : others) {
            Set<String> values = sample.values(other);
            long known = values.stream().filter(ids::contains).count();
            if (sample.shared(layout.source(), layout.target()) == 0 && 2 * known >= values.size()) {
                graph.warn(
                        firstLine,
                        "no target is a source, and " + layout.describe(other) + " seems to hold ids" + choose);
                return;
            }
            if (sourcesAreDistinct
                    && known == values.size()
                    && layout.names().isEmpty()
                    && !isRagged
                    && !options.formatIsCertain()) {
                graph.warn(
                        firstLine,
                        layout.describe(other) + " is ignored, but seems to hold ids; --format adjacency"
                                + " reads all columns, and --format edges two");
                return;
            }
        }
    }

    /** Rules out a column that has one value or fractions. */
    private boolean mightHoldIds(int column) {
        Set<String> values = sample.values(column);
        return values.size() > 1
                && values.stream().noneMatch(cell -> Cells.isNumber(cell) && !cell.matches("\\d++(\\.0)?"));
    }
}
