package dev.backchain.workload.edges;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds where an edge list's edges start and which columns hold them, and collects them. */
final class EdgeReader {
    /** How many rows are searched for a header. A spreadsheet may have a title above it. */
    private static final int HEADER_SEARCH_ROWS = 5;

    private static final int MAX_COLUMNS = 1000;
    private static final String SUFFIX = "[ _.-]?(node|vertex)?[ _.-]?(id|name)?";
    private static final Pattern SOURCE =
            Pattern.compile("(?i):?(source|src|from|start|parent|(node|vertex|id)[ _]?1)" + SUFFIX);
    private static final Pattern TARGET =
            Pattern.compile("(?i):?(target|dst|dest|destination|to|end|child|(node|vertex|id)[ _]?2)" + SUFFIX);
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d[\\d.]*");
    private static final Pattern EMPTY = Pattern.compile("[\\s,;]*|[\\s\"]*[#%].*|sep=.");

    private record Row(long line, String text) {}

    final VertexIds vertices = new VertexIds();
    final IntArrayList sources = new IntArrayList();
    final IntArrayList targets = new IntArrayList();

    private final TextInput input;
    private final Consumer<String> warnings;
    private Separator separator = Separator.BLANKS;
    private int sourceColumn;
    private int targetColumn = 1;
    private boolean hasHeader;

    /** The first id that is not a whole number. If other ids are, it is probably a title, a unit or a missing value. */
    private @Nullable Row firstNonNumericId;

    EdgeReader(TextInput input, Consumer<String> warnings) {
        this.input = input;
        this.warnings = warnings;
        input.keepTabs();
    }

    void read(Optional<Boolean> header) {
        Deque<Row> firstRows = readFirstRows();
        if (!firstRows.isEmpty() && header.orElse(true)) {
            skipHeader(firstRows, header.isPresent());
        }
        if (!hasHeader && !firstRows.isEmpty()) {
            separator = Separator.of(firstRows.getFirst().text);
        }
        for (Row row = next(firstRows); row != null; row = next(firstRows)) {
            add(row.text.indexOf('"') < 0 ? row : joinQuotedLines(row, firstRows));
        }
        if (sources.isEmpty()) {
            warnings.accept(input.name() + ": warning: it has no edges");
        } else if (firstNonNumericId != null && vertices.numbers() > 0) {
            warnings.accept(input.name() + ":" + firstNonNumericId.line + ": warning: "
                    + Suggest.quote(firstNonNumericId.text) + " is taken as an id, though other ids are whole numbers");
        }
    }

    private Deque<Row> readFirstRows() {
        Deque<Row> rows = new ArrayDeque<>();
        boolean nextRowHasSizes = false;
        while (rows.size() < HEADER_SEARCH_ROWS) {
            String line = input.readLine();
            if (line == null) {
                break;
            } else if (input.lineNumber() == 1) {
                nextRowHasSizes = line.startsWith("%%MatrixMarket");
                warnOfKind(line);
            }
            if (!EMPTY.matcher(line).matches()) {
                if (!nextRowHasSizes) {
                    rows.add(new Row(input.lineNumber(), line));
                }
                nextRowHasSizes = false;
            }
        }
        return rows;
    }

    private void warnOfKind(String firstLine) {
        if (firstLine.matches("% *bip\\b.*")) {
            warnings.accept(
                    input.name() + ":1: warning: this graph is bipartite, but an id is one object in both columns");
        } else if (firstLine.matches("% *sym\\b.*|# Undirected.*|%%MatrixMarket.* symmetric *")) {
            warnings.accept(input.name()
                    + ":1: warning: this graph is undirected, but a line is one pointer, from its first id");
        }
    }

    private void skipHeader(Deque<Row> firstRows, boolean headerIsCertain) {
        List<Row> rows = List.copyOf(firstRows);
        int at = 0;
        while (at + 1 < rows.size() && isTitle(rows.get(at).text, Separator.of(rows.get(rows.size() - 1).text))) {
            at++;
        }
        separator = Separator.of(rows.get(at).text);
        List<String> names = separator.split(rows.get(at).text, MAX_COLUMNS);
        int source = columnOf(SOURCE, names);
        int target = columnOf(TARGET, names);
        if (source >= 0 && target >= 0) {
            sourceColumn = source;
            targetColumn = target;
            hasHeader = true;
        } else {
            hasHeader = headerIsCertain
                    || (at + 1 < rows.size()
                            && numbers(rows.get(at)) == 0
                            && rows.stream().skip(at + 1L).allMatch(row -> numbers(row) == 2));
        }
        for (int row = 0; hasHeader && row <= at; row++) {
            firstRows.remove();
        }
    }

    private static boolean isTitle(String line, Separator separator) {
        return separator.split(line, MAX_COLUMNS).stream()
                        .filter(field -> !field.isEmpty())
                        .count()
                < 2;
    }

    private static int columnOf(Pattern name, List<String> names) {
        return IntStream.range(0, names.size())
                .filter(column -> name.matcher(names.get(column)).matches())
                .findFirst()
                .orElse(-1);
    }

    /** How many of the first two fields are numbers. */
    private static long numbers(Row row) {
        return Separator.of(row.text).split(row.text, 2).stream()
                .filter(NUMBER.asMatchPredicate())
                .count();
    }

    private @Nullable Row next(Deque<Row> firstRows) {
        if (!firstRows.isEmpty()) {
            return firstRows.remove();
        }
        String line = input.readLine();
        return line == null ? null : new Row(input.lineNumber(), line);
    }

    private Row joinQuotedLines(Row first, Deque<Row> firstRows) {
        StringBuilder text = new StringBuilder(first.text);
        for (boolean open = separator.endsInsideQuotes(first.text); open; ) {
            Row more = next(firstRows);
            if (more == null || text.length() > Limits.MAX_LINE_BYTES) {
                throw error(first, "a quotation mark is not closed");
            }
            text.append(' ').append(more.text);
            open = separator.endsInsideQuotes("\" " + more.text);
        }
        return new Row(first.line, text.toString());
    }

    private void add(Row row) {
        List<String> fields = separator.split(row.text, Math.max(sourceColumn, targetColumn) + 1);
        if (!hasBothIds(fields)) {
            if (EMPTY.matcher(row.text).matches()) {
                return;
            }
            // A list that was typed by hand may mix separators, or align its columns with several tabs. An exported
            // table does not.
            Separator rowSeparator = Separator.of(row.text);
            boolean isTable = hasHeader && rowSeparator == separator;
            fields = isTable
                    ? fields
                    : (rowSeparator == Separator.TAB ? Separator.BLANKS : rowSeparator).split(row.text, MAX_COLUMNS);
            if (!hasBothIds(fields)) {
                throw error(
                        row,
                        "an edge needs two ids, apart by spaces, tabs or a comma, not "
                                + Suggest.quote(row.text.strip()));
            }
        }
        if (sources.size() == EdgeList.MAX_EDGES) {
            throw error(row, "an edge list may have at most " + EdgeList.MAX_EDGES + " edges");
        }
        sources.add(vertex(row, fields.get(sourceColumn)));
        targets.add(vertex(row, fields.get(targetColumn)));
    }

    private boolean hasBothIds(List<String> fields) {
        return fields.size() > Math.max(sourceColumn, targetColumn)
                && !fields.get(sourceColumn).isEmpty()
                && !fields.get(targetColumn).isEmpty();
    }

    private int vertex(Row row, String id) {
        if (id.length() > Limits.MAX_NAME_CHARS) {
            throw error(row, "an id is longer than the limit of " + Limits.MAX_NAME_CHARS + " characters");
        }
        int vertex = vertices.add(id);
        if (firstNonNumericId == null && vertices.size() > vertices.numbers()) {
            firstNonNumericId = new Row(row.line, id);
        }
        return vertex;
    }

    private InputException error(Row row, String cause) {
        return new InputException(input.name(), row.line, cause);
    }
}
