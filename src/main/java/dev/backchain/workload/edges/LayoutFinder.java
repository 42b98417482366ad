package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import dev.backchain.workload.edges.ColumnNames.Certainty;
import dev.backchain.workload.edges.ColumnNames.Pair;
import dev.backchain.workload.edges.HeaderSearch.Header;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.VertexIds;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out an edge list's {@link Layout} from its first rows and the user's flags, and warns where it had to guess. */
final class LayoutFinder {
    private static final String CHOOSE = "--columns A,B chooses the source's and the target's";

    private final Rows rows;
    private final TableOptions options;
    private final GraphBuilder graph;
    private final List<Long> counts = new ArrayList<>();
    private List<Row> content;
    private long lastCountLine;

    private LayoutFinder(Rows rows, TableOptions options, GraphBuilder graph) {
        this.rows = rows;
        this.options = options;
        this.graph = graph;
        content = Comments.content(rows.sample(), options.comments());
    }

    static Layout find(Rows rows, TableOptions options, GraphBuilder graph) {
        return new LayoutFinder(rows, options, graph).find();
    }

    private Layout find() {
        takeCounts();
        Optional<Separator> separator = options.separator().or(rows::announcedSeparator);
        Optional<Header> header = counts.isEmpty() || options.header().isEmpty()
                ? new HeaderSearch(rows.sample(), content, options, separator).find()
                : Optional.empty();
        if (header.isPresent()) {
            return below(header.get());
        }
        Separator chosen = separator.orElseGet(() -> SeparatorGuess.of(content));
        Pair pair = wantedColumns(List.of(), new Cells(content, chosen)).orElse(new Pair(0, 1, Certainty.WEAK));
        return new Layout(
                chosen,
                pair.source(),
                pair.target(),
                List.of(),
                lastCountLine,
                !options.columns().isEmpty(),
                counts,
                content);
    }

    /** Textbooks put the number of vertices and the number of edges first, each on a line of its own. */
    private void takeCounts() {
        while (options.header().orElse(true) && counts.size() < 2 && content.size() > 1) {
            List<String> cells = SeparatorGuess.of(content).split(content.get(0).text());
            boolean bothOnOneLine =
                    cells.size() == 2 && counts.isEmpty() && options.header().isPresent();
            if ((cells.size() != 1 && !bothOnOneLine) || cells.stream().anyMatch(cell -> VertexIds.number(cell) < 0)) {
                return;
            }
            cells.forEach(cell -> counts.add(VertexIds.number(cell)));
            lastCountLine = content.get(0).line();
            content = content.subList(1, content.size());
        }
    }

    private Layout below(Header header) {
        List<Row> body = content.subList(header.rowsAbove(), content.size());
        Cells cells = new Cells(body, header.separator());
        // R's write.table numbers the rows, and leaves that column out of the header.
        int shift = cells.width() == header.names().size() + 1
                        && countsRows(cells)
                        && body.get(0).text().startsWith("\"")
                ? 1
                : 0;
        List<String> names = Stream.concat(Stream.of("").limit(shift), header.names().stream())
                .toList();
        warnOfTitle(header);
        Optional<Pair> known = wantedColumns(names, cells)
                .or(() -> namedColumns(header, cells)
                        .map(pair -> new Pair(pair.source() + shift, pair.target() + shift, pair.certainty())));
        Pair pair = known.orElseGet(() -> firstColumns(header.line(), names, cells));
        return new Layout(
                header.separator(),
                pair.source(),
                pair.target(),
                names,
                header.line(),
                known.isPresent(),
                counts,
                body);
    }

    private void warnOfTitle(Header header) {
        if (options.header().isEmpty()) {
            content.stream()
                    .limit(Math.max(0, header.rowsAbove() - 1))
                    .filter(row -> header.separator().split(row.text()).size()
                            == header.names().size())
                    .findFirst()
                    .ifPresent(row -> graph.warn(
                            row.line(),
                            Suggest.quote(row.text()) + " is taken as a title, and line " + header.line()
                                    + " as the header; --header or --no-header settles it"));
        }
    }

    private Optional<Pair> namedColumns(Header header, Cells cells) {
        if (header.pairs().isEmpty()) {
            return Optional.empty();
        }
        Pair pair = header.pairs().get(0);
        String source = header.names().get(pair.source());
        String target = header.names().get(pair.target());
        String both = Suggest.quote(source) + " and " + Suggest.quote(target);
        boolean hasRival = header.pairs().size() > 1 && pair.certainty() != Certainty.PLAIN;
        boolean mayBeTimes = source.equalsIgnoreCase("start") && pair.source() >= 2;
        if (hasRival || mayBeTimes) {
            graph.warn(header.line(), both + " are taken as the ids, but other columns might be; " + CHOOSE);
        }
        if (options.header().isEmpty()
                && HeaderSearch.ids(header, pair, cells).anyMatch(id -> id.equals(source) || id.equals(target))) {
            graph.warn(
                    header.line(),
                    both + " are taken as a header, though edges name one of them too;"
                            + " --header or --no-header settles it");
        }
        // Neo4j numbers the nodes of each group in parentheses separately.
        if (source.contains("_ID(")
                && target.contains("_ID(")
                && !source.substring(source.indexOf('(')).equals(target.substring(target.indexOf('(')))) {
            graph.bipartite(header.line());
        }
        return Optional.of(pair);
    }

    /** The first two columns under unknown names, after any that numbers the rows. */
    private Pair firstColumns(long line, List<String> names, Cells cells) {
        boolean indexed = names.size() > 2
                && ColumnNames.isIndex(names.get(0))
                && (names.get(0).isEmpty() || (countsRows(cells) && !ColumnNames.isAttribute(names.get(2))));
        int first = indexed ? 1 : 0;
        boolean othersMightBeIds = (indexed && !names.get(0).isEmpty())
                || IntStream.range(first + 2, Math.min(names.size(), cells.width()))
                        .anyMatch(column -> !ColumnNames.isAttribute(names.get(column)));
        if (names.size() >= 2
                && (othersMightBeIds || ColumnNames.isAttribute(names.get(first + 1)))
                && !MatrixLook.isCertain(cells, names, rows.sampleIsAll())) {
            graph.warn(
                    line,
                    "the header names no source and target, so " + Suggest.quote(names.get(first)) + " and "
                            + Suggest.quote(names.get(first + 1)) + " are taken; " + CHOOSE);
        }
        return new Pair(first, first + 1, Certainty.WEAK);
    }

    private static boolean countsRows(Cells cells) {
        List<String> column = cells.column(0);
        return !column.isEmpty()
                && IntStream.range(0, column.size())
                        .allMatch(row -> VertexIds.number(column.get(row)) >= 0
                                && VertexIds.number(column.get(row)) == VertexIds.number(column.get(0)) + row);
    }

    private Optional<Pair> wantedColumns(List<String> names, Cells cells) {
        if (options.columns().isEmpty()) {
            return Optional.empty();
        }
        int source = column(options.columns().get(0), names, cells);
        int target = column(options.columns().get(1), names, cells);
        if (source == target) {
            throw graph.error(firstLine(), "--columns names column " + (source + 1) + " twice");
        }
        return Optional.of(new Pair(source, target, Certainty.PLAIN));
    }

    private int column(String wanted, List<String> names, Cells cells) {
        long number = VertexIds.number(wanted);
        if (number != VertexIds.ABSENT) {
            int width = cells.rows().stream().mapToInt(List::size).max().orElse(Math.max(2, names.size()));
            if (number < 1 || number > width) {
                throw graph.error(
                        firstLine(), "--columns names column " + number + ", but they count from 1 to " + width);
            }
            return (int) number - 1;
        }
        if (names.contains(wanted)) {
            return names.indexOf(wanted);
        }
        List<String> known = names.isEmpty() && cells.size() > 0 ? cells.rows().get(0) : names;
        return IntStream.range(0, names.size())
                .filter(column -> names.get(column).equalsIgnoreCase(wanted))
                .findFirst()
                .orElseThrow(() -> graph.error(
                        firstLine(),
                        options.header().orElse(true)
                                ? "--columns names an " + Suggest.unknown("column", wanted, known)
                                : "with --no-header, --columns takes numbers and not " + Suggest.quote(wanted)));
    }

    private long firstLine() {
        return content.isEmpty() ? 1 : content.get(0).line();
    }
}
