package dev.backchain.workload.edges;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** What separates the columns of an edge list. A field in double quotes may contain any separator. */
enum Separator {
    TAB('\t'),
    SEMICOLON(';'),
    COMMA(','),

    /** Any run of spaces and tabs. */
    BLANKS(' ');

    /**
     * Matches two ids that are separated by spaces and followed by more, such as KONECT's weights or NetworkX's
     * attributes. The rest of such a line may contain other separators.
     */
    private static final Pattern BLANKS_FIRST = Pattern.compile("\\s*(\\d+ +\\d+\\s|[^\\s,;]+ +[^\\s,;]+ +\\{)");

    private final char symbol;

    Separator(char symbol) {
        this.symbol = symbol;
    }

    /** The first separator, in the order of the constants, that splits this line. */
    static Separator of(String line) {
        if (BLANKS_FIRST.matcher(line).lookingAt()) {
            return BLANKS;
        }
        return Arrays.stream(values())
                .filter(separator -> separator.split(line.strip(), 2).size() == 2)
                .findFirst()
                .orElse(BLANKS);
    }

    /** Splits a line into at most {@code max} fields, up to any comment. Quotes and surrounding blanks are removed. */
    List<String> split(String line, int max) {
        List<String> fields = new ArrayList<>();
        for (int at = skipBlanks(line, 0); at < line.length() && !isComment(line.charAt(at)) && fields.size() < max; ) {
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
            if (at == line.length() || !isSeparator(line.charAt(at))) {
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
            if (at == line.length() || !isSeparator(line.charAt(at))) {
                break;
            }
            at = skipBlanks(line, at + 1);
        }
        return false;
    }

    /**
     * A {@code #} or {@code %} starts a comment only after a number or a space, and not in a name such as {@code C#}.
     */
    private int endOfField(String line, int start, int from) {
        boolean digits = from == start;
        int at = from;
        for (; at < line.length() && !isSeparator(line.charAt(at)); at++) {
            char next = line.charAt(at);
            if (isComment(next) && (digits || Character.isWhitespace(line.charAt(at - 1)))) {
                break;
            }
            digits &= next >= '0' && next <= '9';
        }
        return at;
    }

    private boolean isSeparator(char next) {
        return next == symbol || (this == BLANKS && next == '\t');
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
