package dev.backchain.workload.edges;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** What parts the columns of an edge list. A field in double quotes may hold any of them. */
enum Separator {
    TAB('\t'),
    SEMICOLON(';'),
    COMMA(','),

    /** Any run of spaces and tabs. */
    BLANKS(' ');

    /** Two ids between spaces, before whatever parts the rest: KONECT's weights, or the attributes of NetworkX. */
    private static final Pattern BLANKS_FIRST = Pattern.compile("\\s*(\\d+ +\\d+\\s|[^\\s,;]+ +[^\\s,;]+ +\\{)");

    private final char mark;

    Separator(char mark) {
        this.mark = mark;
    }

    /** The first of the constants that parts this line. */
    static Separator of(String line) {
        if (BLANKS_FIRST.matcher(line).lookingAt()) {
            return BLANKS;
        }
        return Arrays.stream(values())
                .filter(separator -> separator.split(line.strip(), 2).size() == 2)
                .findFirst()
                .orElse(BLANKS);
    }

    /** At most so many fields, up to a comment, without their quotes and the blanks around them. */
    List<String> split(String line, int most) {
        List<String> fields = new ArrayList<>();
        for (int at = skipBlanks(line, 0);
                at < line.length() && !isComment(line.charAt(at)) && fields.size() < most; ) {
            int start = at;
            int quote = line.charAt(start) == '"' ? closingQuote(line, start) : -1;
            at = endOfField(line, start, Math.max(start, quote));
            String field = line.substring(start, at).strip();
            boolean quoted = quote == start + field.length() - 1 && quote > start;
            fields.add(
                    quoted
                            ? line.substring(start + 1, quote)
                                    .replace("\"\"", "\"")
                                    .strip()
                            : field);
            if (at == line.length() || !ends(line.charAt(at))) {
                break;
            }
            at = skipBlanks(line, at + 1);
        }
        return fields;
    }

    /** Whether a quoted field goes on in the next line, as a spreadsheet's cell may. */
    boolean endsInsideQuotes(String line) {
        for (int at = skipBlanks(line, 0); at < line.length() && !isComment(line.charAt(at)); ) {
            int quote = line.charAt(at) == '"' ? closingQuote(line, at) : at;
            if (quote < 0) {
                return true;
            }
            at = endOfField(line, at, quote);
            if (at == line.length() || !ends(line.charAt(at))) {
                break;
            }
            at = skipBlanks(line, at + 1);
        }
        return false;
    }

    /** Within a name, as in {@code C#} or a URL, the signs start no comment. */
    private int endOfField(String line, int start, int from) {
        boolean digits = from == start;
        int at = from;
        for (; at < line.length() && !ends(line.charAt(at)); at++) {
            char next = line.charAt(at);
            if (isComment(next) && (digits || Character.isWhitespace(line.charAt(at - 1)))) {
                break;
            }
            digits &= next >= '0' && next <= '9';
        }
        return at;
    }

    private boolean ends(char next) {
        return next == mark || (this == BLANKS && next == '\t');
    }

    private int skipBlanks(String line, int from) {
        int at = from;
        while (at < line.length() && (line.charAt(at) == ' ' || (line.charAt(at) == '\t' && this != TAB))) {
            at++;
        }
        return at;
    }

    private static boolean isComment(char sign) {
        return sign == '#' || sign == '%';
    }

    private static int closingQuote(String line, int opening) {
        int at = line.indexOf('"', opening + 1);
        while (at >= 0 && line.startsWith("\"\"", at)) {
            at = line.indexOf('"', at + 2);
        }
        return at;
    }
}
