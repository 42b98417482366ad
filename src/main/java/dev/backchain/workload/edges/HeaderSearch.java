package dev.backchain.workload.edges;

import dev.backchain.workload.edges.ColumnNames.Certainty;
import dev.backchain.workload.edges.ColumnNames.Pair;
import dev.backchain.workload.graph.VertexIds;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks for the row of an edge list that names its columns. */
final class HeaderSearch {
    /** How many rows are searched. A spreadsheet may have a title above its header. */
    private static final int MAX_ROWS = 10;

    private static final int MAX_COLUMNS = 50;
    private static final Pattern MISSING = Pattern.compile("(?i)na|n/a|nan|null|none|-?inf|\\?|-");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    /**
     * A header.
     *
     * @param rowsAbove how many rows of content stand above the edges; a header in a comment is not one of them
     * @param pairs the columns that its names suggest, the likeliest first
     */
    record Header(long line, int rowsAbove, Separator separator, List<String> names, List<Pair> pairs) {}

    private final List<Row> sample;
    private final List<Row> content;
    private final TableOptions options;
    private final Optional<Separator> separator;

    HeaderSearch(List<Row> sample, List<Row> content, TableOptions options, Optional<Separator> separator) {
        this.sample = sample;
        this.content = content;
        this.options = options;
        this.separator = separator;
    }

    Optional<Header> find() {
        if (content.isEmpty() || !options.header().orElse(true)) {
            return Optional.empty();
        }
        return IntStream.range(0, Math.min(MAX_ROWS, content.size()))
                .mapToObj(at -> byNames(content.get(at), at + 1))
                .flatMap(Optional::stream)
                .findFirst()
                .or(this::byLook)
                .or(this::inComment);
    }

    private Optional<Header> byNames(Row row, int rowsAbove) {
        return separator
                .map(Stream::of)
                .orElseGet(() -> Stream.of(Separator.values()))
                .filter(one -> separator.isPresent() || splits(one, row))
                .map(one -> header(row, rowsAbove, one))
                .filter(header -> hasWantedNames(header) || (!header.pairs.isEmpty() && isCredible(header)))
                .findFirst();
    }

    /** The cells of {@code Letters from home,Back to school} are no header, although its words might be. */
    private static boolean splits(Separator separator, Row row) {
        return separator == Separator.SPACE
                ? SeparatorGuess.of(List.of(row)) == separator
                : separator.occursIn(row.text());
    }

    private static Header header(Row row, int rowsAbove, Separator separator) {
        List<String> names = separator.split(row.text());
        return new Header(row.line(), rowsAbove, separator, names, ColumnNames.pairs(names));
    }

    private boolean hasWantedNames(Header header) {
        List<String> wanted = options.columns().stream()
                .filter(column -> VertexIds.number(column) == VertexIds.ABSENT)
                .toList();
        return !wanted.isEmpty()
                && header.names.size() >= 2
                && wanted.stream().allMatch(name -> header.names.stream().anyMatch(name::equalsIgnoreCase));
    }

    /** Rules out a title that happens to have "from" and "to" in it, and an edge between {@code u} and {@code v}. */
    private boolean isCredible(Header header) {
        Pair pair = header.pairs.get(0);
        List<Row> below = content.subList(header.rowsAbove, content.size());
        if (header.names.size() > 2 && !below.isEmpty()) {
            int needed = Math.max(pair.source(), pair.target()) + 1;
            if (below.stream()
                    .limit(MAX_ROWS)
                    .allMatch(row -> header.separator.split(row.text()).size() < needed)) {
                return false;
            }
        }
        if (header.rowsAbove <= 1 && (options.header().isPresent() || pair.certainty() != Certainty.WEAK)) {
            return true;
        }
        Cells above = new Cells(content.subList(0, Math.max(0, header.rowsAbove - 1)), header.separator);
        if (above.rows().stream()
                .anyMatch(row -> row.size() >= 2 && row.stream().allMatch(Cells::isNumber))) {
            return false;
        }
        if (pair.certainty() == Certainty.WEAK
                && (below.isEmpty() || above.rows().stream().anyMatch(row -> row.size() == header.names.size()))) {
            return false;
        }
        List<String> shapes = List.of(shape(header.names.get(pair.source())), shape(header.names.get(pair.target())));
        return ids(header, pair, new Cells(below, header.separator))
                .map(HeaderSearch::shape)
                .noneMatch(shapes::contains);
    }

    /** The ids in a pair of columns, leaving out rows that repeat the header. */
    static Stream<String> ids(Header header, Pair pair, Cells cells) {
        return cells.rows().stream()
                .filter(row -> row.size() > Math.max(pair.source(), pair.target()) && !row.equals(header.names))
                .flatMap(row -> Stream.of(row.get(pair.source()), row.get(pair.target())));
    }

    /** {@code node1} has the shape of {@code node27}, and any letter has that of any other. */
    private static String shape(String id) {
        return id.length() == 1 && Character.isLetter(id.charAt(0))
                ? "a"
                : DIGITS.matcher(id).replaceAll("0");
    }

    /** SNAP and NumPy write the names in a comment, just above the edges. */
    private Optional<Header> inComment() {
        Row first = content.get(0);
        return sample.stream()
                .filter(row -> row.line() < first.line() && Comments.startsWithSign(row.text()))
                .reduce((earlier, later) -> later)
                .flatMap(row -> byNames(new Row(row.line(), row.text().replaceFirst("^\\s*+[#%]++", "")), 0))
                .flatMap(header -> {
                    Separator below = separator.orElseGet(() -> SeparatorGuess.of(content));
                    return below.split(first.text()).size() == header.names.size()
                            ? Optional.of(new Header(header.line, 0, below, header.names, header.pairs))
                            : Optional.empty();
                });
    }

    /** A header with unknown names: words above numbers, or a first cell that pandas or R has left empty. */
    private Optional<Header> byLook() {
        Separator guess = separator.orElseGet(() -> SeparatorGuess.of(content));
        int at = 0;
        while (at + 1 < Math.min(MAX_ROWS, content.size()) && isTitle(content.get(at), guess)) {
            at++;
        }
        List<String> names = guess.split(content.get(at).text());
        Cells below = new Cells(content.subList(at + 1, Math.min(content.size(), at + MAX_ROWS)), guess);
        boolean isHeader = options.header().isPresent()
                || (names.size() > 2
                        && names.get(0).isEmpty()
                        && below.size() > 0
                        && !below.values(0).contains(""))
                || hasWordsAboveNumbers(names, below);
        return isHeader
                ? Optional.of(new Header(content.get(at).line(), at + 1, guess, names, List.of()))
                : Optional.empty();
    }

    private static boolean isTitle(Row row, Separator separator) {
        return separator.split(row.text()).stream()
                        .filter(cell -> !cell.isEmpty())
                        .count()
                < 2;
    }

    private static boolean hasWordsAboveNumbers(List<String> names, Cells below) {
        if (names.size() < 2 || Cells.isNumber(names.get(0)) || Cells.isNumber(names.get(1))) {
            return false;
        }
        boolean recurs = names.stream()
                .limit(2)
                .anyMatch(name ->
                        below.values(0).contains(name) || below.values(1).contains(name));
        return !recurs
                && IntStream.range(0, Math.min(names.size(), MAX_COLUMNS))
                        .filter(column -> !Cells.isNumber(names.get(column))
                                && !MISSING.matcher(names.get(column)).matches())
                        .anyMatch(column -> !names.get(column).isEmpty() && below.hasOnlyNumbers(column));
    }
}
