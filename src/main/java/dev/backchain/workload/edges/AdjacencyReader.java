package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads lists that give a vertex and all of its targets in one row. In an adjacency list that is {@code a b c},
 * {@code a: b, c} or {@code a -> b c}. In Cytoscape's SIF, the kind of relation comes second: {@code a likes b c}.
 */
public final class AdjacencyReader {
    private static final Pattern HEAD = Pattern.compile("\\s*+(\"[^\"]*+\"|[^\",]{1,2000}?)(?: ?->|:(?=[\\s\\[]|$))");
    private static final Pattern NUMBER_HEAD = Pattern.compile("\\s*+(\\d++):");

    private final Rows rows;
    private final TableOptions options;
    private final GraphBuilder graph;
    private final List<Row> content;

    private AdjacencyReader(TextInput input, TableOptions options, GraphBuilder graph) {
        this.options = options;
        this.graph = graph;
        rows = new Rows(input);
        content = Comments.content(rows.sample(), options.comments());
    }

    /** Reads an adjacency list. */
    public static void readLists(TextInput input, TableOptions options, GraphBuilder graph) {
        new AdjacencyReader(input, options, graph).readLists();
    }

    /** Reads SIF. */
    public static void readSif(TextInput input, TableOptions options, GraphBuilder graph) {
        new AdjacencyReader(input, options, graph).readSif();
    }

    private void readLists() {
        boolean hasHeads =
                2 * content.stream().filter(row -> head(row.text()).isPresent()).count() > content.size();
        Separator separator = options.separator().or(rows::announcedSeparator).orElseGet(() -> guess(hasHeads));
        for (Row row = first(); row != null; row = next()) {
            Optional<Matcher> head = hasHeads ? head(row.text()) : Optional.empty();
            List<String> ids = new ArrayList<>();
            head.ifPresent(
                    found -> ids.addAll(Separator.TAB.split(found.group(1).strip())));
            String rest = head.isEmpty()
                    ? row.text()
                    : withoutBrackets(row.text().substring(head.get().end()));
            if (rest.contains(" {")) {
                throw graph.error(
                        row.line(),
                        "an adjacency list has only ids, not attributes in braces; for one edge"
                                + " a line, give --format edges");
            }
            ids.addAll(split(row, rest, separator));
            add(row, ids, 1);
        }
    }

    private static Optional<Matcher> head(String text) {
        return Optional.of(NUMBER_HEAD.matcher(text))
                .filter(Matcher::lookingAt)
                .or(() -> Optional.of(HEAD.matcher(text)).filter(Matcher::lookingAt));
    }

    private static String withoutBrackets(String list) {
        String text = list.strip();
        return text.startsWith("[") && text.endsWith("]") ? text.substring(1, text.length() - 1) : text;
    }

    /** Rows with one id have no separator, so any row that has one decides. */
    private Separator guess(boolean hasHeads) {
        List<String> lists = content.stream()
                .map(row -> row.text()
                        .substring(hasHeads ? head(row.text()).map(Matcher::end).orElse(0) : 0)
                        .strip())
                .toList();
        for (Separator separator : List.of(Separator.TAB, Separator.SEMICOLON, Separator.COMMA)) {
            if (lists.stream()
                    .anyMatch(list -> !list.startsWith("(")
                            && separator.occursIn(list)
                            && separator.split(list).size() > 1)) {
                return separator;
            }
        }
        return Separator.SPACE;
    }

    private void readSif() {
        // SIF allows spaces in names exactly if the file has tabs.
        boolean hasTabs = content.stream().anyMatch(row -> row.text().strip().contains("\t"));
        Separator separator = options.separator().orElse(hasTabs ? Separator.TAB : Separator.SPACE);
        for (Row row = first(); row != null; row = next()) {
            List<String> ids = split(row, row.text(), separator);
            if (ids.size() == 2) {
                throw graph.error(
                        row.line(),
                        "a line of SIF has a source, a relation and targets, not "
                                + Suggest.quote(row.text().strip()) + "; for two ids a line, give --format edges");
            }
            add(row, ids, 2);
        }
    }

    private List<String> split(Row row, String text, Separator separator) {
        if (separator.endsInsideQuotes(text)) {
            throw graph.error(row.line(), "a quotation mark is not closed");
        }
        List<String> ids = new ArrayList<>();
        for (String cell : separator.split(text)) {
            // Hadoop's examples put a tab after the source, and spaces or commas between the targets.
            boolean isList = separator == Separator.TAB && options.separator().isEmpty() && isListOfNumbers(cell);
            ids.addAll(isList ? Separator.SPACE.split(cell.replace(',', ' ')) : List.of(cell));
        }
        ids.removeIf(String::isEmpty);
        return ids;
    }

    private static boolean isListOfNumbers(String cell) {
        return cell.chars().allMatch(next -> next == ' ' || next == ',' || Character.isDigit(next));
    }

    private void add(Row row, List<String> ids, int firstTarget) {
        if (!ids.isEmpty()) {
            int source = graph.vertex(row.line(), ids.get(0));
            for (int at = firstTarget; at < ids.size(); at++) {
                graph.edge(row.line(), source, graph.vertex(row.line(), ids.get(at)));
            }
        }
    }

    private @Nullable Row first() {
        Row row = next();
        if (row == null || options.header().isPresent()) {
            return options.header().orElse(false) ? next() : row;
        }
        boolean isHeader =
                row.text().matches("(?i)\\W*+(source|node|vertex|from|id)\\W.{0,30}(target|neighbou?r|to)s?\\W*+");
        if (isHeader) {
            graph.warn(row.line(), "this row is taken as a header; --header or --no-header settles it");
        }
        return isHeader ? next() : row;
    }

    /** The next row that is no comment, without any comment at its end. */
    private @Nullable Row next() {
        Row row = rows.next();
        if (!options.comments().orElse(true)) {
            return row;
        }
        while (row != null && (Comments.startsWithSign(row.text()) || Comments.isPlainComment(row.text()))) {
            // NetworkX starts its files with the command that wrote them, right after the sign.
            if (options.comments().isEmpty() && row.line() > 1 && !Comments.isPlainComment(row.text())) {
                graph.warnOnce("sign", row.line(), Comments.takenAsComment(row));
            }
            row = rows.next();
        }
        return row == null
                ? null
                : new Row(
                        row.line(), Comments.cut(row.text(), options.comments().isPresent()));
    }
}
