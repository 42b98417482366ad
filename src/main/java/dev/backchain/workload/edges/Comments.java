package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Tells comments from names that have {@code #} or {@code %} in them. Among numbers, either sign starts a comment.
 * Among names, only a sign that stands apart surely does.
 */
final class Comments {
    /** A spreadsheet quotes a comment that has a comma in it. */
    private static final Pattern QUOTED = Pattern.compile("\"[#%](?:[^\"]|\"\")*+\"[\\s,;]*+");

    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]++[!?])");

    private final Optional<Boolean> wanted;
    private final Layout layout;
    private final GraphBuilder graph;
    private final boolean amongNumbers;
    private final boolean targetsStartWithSigns;
    private final int width;

    Comments(Optional<Boolean> wanted, Layout layout, Rows rows, GraphBuilder graph) {
        this.wanted = wanted;
        this.layout = layout;
        this.graph = graph;
        List<Row> body = layout.body();
        amongNumbers = 2
                        * body.stream()
                                .filter(row -> layout.hasNumbers(layout.split(cut(row.text(), true))))
                                .count()
                > body.size();
        targetsStartWithSigns = rows.sample().stream()
                .filter(row -> !isPlainComment(row.text()))
                .map(row -> layout.split(row.text()))
                .anyMatch(fields -> layout.hasIds(fields) && startsWithName(fields.get(layout.target())));
        width = layout.names().isEmpty()
                ? layout.cells().width()
                : layout.names().size();
    }

    /** Whether most ids are numbers. */
    boolean amongNumbers() {
        return amongNumbers;
    }

    /** The rows that surely have content, without what is surely a comment. */
    static List<Row> content(List<Row> rows, Optional<Boolean> wanted) {
        return !wanted.orElse(true)
                ? rows
                : rows.stream()
                        .filter(row -> !startsWithSign(row.text()) && !isPlainComment(row.text()))
                        .map(row -> new Row(row.line(), cut(row.text(), false)))
                        .toList();
    }

    static boolean startsWithSign(String text) {
        String line = text.stripLeading();
        return !line.isEmpty() && isSign(line.charAt(0));
    }

    /** Whether the line is a comment whatever the ids look like. */
    static boolean isPlainComment(String text) {
        return startsWithSign(text)
                ? !startsWithName(text.stripLeading())
                : text.startsWith("\"") && QUOTED.matcher(text).matches();
    }

    private static boolean startsWithName(String text) {
        return text.length() > 1 && isSign(text.charAt(0)) && Character.isLetterOrDigit(text.codePointAt(1));
    }

    /** Whether the whole row is a comment. It warns where {@code #java,home} could be an edge or a disabled one. */
    boolean isComment(Row row) {
        if (isPlainComment(row.text())) {
            // Inside a table of names, a line such as "% change,profit" may be an edge too.
            boolean isInside = !layout.names().isEmpty()
                    || (width > 0 && row.line() > layout.body().get(0).line());
            if (isInside
                    && wanted.isEmpty()
                    && !amongNumbers
                    && layout.separator() != Separator.SPACE
                    && layout.split(row.text()).size() == width) {
                graph.warnOnce("plain", row.line(), takenAsComment(row));
            }
            return wanted.orElse(true);
        }
        if (!startsWithSign(row.text())) {
            return false;
        }
        boolean mayBeCell = !layout.names().isEmpty()
                && (Math.min(layout.source(), layout.target()) > 0
                        || SPREADSHEET_ERROR.matcher(row.text()).lookingAt());
        if (wanted.isPresent() || (amongNumbers && !mayBeCell)) {
            return wanted.orElse(true);
        }
        List<String> fields = layout.split(row.text());
        if (!layout.hasIds(fields) || (fields.size() > width && width > 0)) {
            return true;
        }
        if (targetsStartWithSigns) {
            return false;
        }
        boolean isEdge = !layout.names().isEmpty();
        String takenAsEdge = Suggest.quote(row.text())
                + " is taken as an edge; if such lines are comments, give --comments, and otherwise --no-comments";
        graph.warnOnce("sign", row.line(), isEdge ? takenAsEdge : takenAsComment(row));
        return !isEdge;
    }

    static String takenAsComment(Row row) {
        return Suggest.quote(row.text())
                + " is taken as a comment; if such lines are edges, give --no-comments, and otherwise --comments";
    }

    /** The row's text without any comment at its end. */
    String strip(Row row) {
        String text = row.text();
        if (!wanted.orElse(true) || (text.indexOf('#') < 0 && text.indexOf('%') < 0)) {
            return text;
        }
        String rest = cut(text, amongNumbers || wanted.isPresent());
        List<String> fields = layout.split(rest);
        if (!layout.hasIds(fields)) {
            return text;
        }
        boolean mayCutAnId = !amongNumbers
                && wanted.isEmpty()
                && layout.separator() != Separator.SPACE
                && fields.size() == layout.lastColumn() + 1
                && rest.length() < text.length();
        if (mayCutAnId && text.charAt(rest.length()) == '%') {
            return text;
        }
        if (mayCutAnId) {
            graph.warnOnce(
                    "end",
                    row.line(),
                    Suggest.quote(text.substring(rest.length()))
                            + " is taken as a comment; if it is part of a name, give --no-comments, and otherwise --comments");
        }
        return rest;
    }

    /**
     * Cuts a line at the first sign outside quotes that has blanks on both sides. If {@code eagerly}, a blank or a
     * number before the sign is enough.
     */
    static String cut(String line, boolean eagerly) {
        boolean startsField = true;
        boolean digits = true;
        for (int at = 0; at < line.length(); at++) {
            char next = line.charAt(at);
            if (next == '"' && startsField) {
                at = Separator.closingQuote(line, at);
                if (at < 0) {
                    return line;
                }
            } else if (isSign(next) && at > 0) {
                boolean blankBefore = Character.isWhitespace(line.charAt(at - 1));
                boolean blankAfter = at + 1 == line.length() || Character.isWhitespace(line.charAt(at + 1));
                if (eagerly ? blankBefore || digits : blankBefore && blankAfter) {
                    return line.substring(0, at);
                }
            }
            startsField = " \t,;|".indexOf(next) >= 0;
            digits = startsField || (digits && next >= '0' && next <= '9');
        }
        return line;
    }

    private static boolean isSign(char sign) {
        return sign == '#' || sign == '%';
    }
}
