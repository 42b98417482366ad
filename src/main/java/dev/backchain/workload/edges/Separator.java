package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What separates the columns of a row, the likeliest first. A field in double quotes may contain any separator. */
public enum Separator {
    TAB('\t'),

    /** {@code ->} or a sign like it. */
    ARROW('>'),
    SEMICOLON(';'),
    COMMA(','),

    /** Any run of spaces and tabs. */
    SPACE(' '),
    PIPE('|');

    private static final List<String> ARROWS = List.of("<->", "-->", "->", "=>", "\u2192", " -- ");

    private final char symbol;

    Separator(char symbol) {
        this.symbol = symbol;
    }

    /** The separator that {@code --separator} names, by word or by sign. */
    public static Separator parse(String word) {
        String sign = word.equals("\\t") ? "\t" : word.equals("->") ? ">" : word;
        Optional<Separator> bySign = sign.length() == 1 ? withSymbol(sign.charAt(0)) : Optional.empty();
        List<String> words = Arrays.stream(values()).map(Separator::word).toList();
        return bySign.orElseGet(() -> values()[words.indexOf(Suggest.choose("separator", word, words))]);
    }

    static Optional<Separator> withSymbol(char symbol) {
        return Arrays.stream(values()).filter(one -> one.symbol == symbol).findFirst();
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean occursIn(String text) {
        return this == ARROW ? ARROWS.stream().anyMatch(text::contains) : text.indexOf(symbol) >= 0;
    }

    /** Splits a line. Quotes, the blanks around a field, and empty fields at the end are removed. */
    List<String> split(String line) {
        List<String> fields = new ArrayList<>();
        scan(line, fields);
        while (!fields.isEmpty() && fields.get(fields.size() - 1).isEmpty()) {
            fields.remove(fields.size() - 1);
        }
        return fields;
    }

    /** Whether a quoted field goes on in the next line, as a spreadsheet's cell may. */
    boolean endsInsideQuotes(String line) {
        return line.indexOf('"') >= 0 && scan(line, new ArrayList<>());
    }

    /** Adds the fields, and returns whether a quotation mark stays open. */
    private boolean scan(String line, List<String> fields) {
        boolean open = false;
        // NetworkX writes a tuple as an id without quotes, although it has spaces.
        boolean tuples = this == SPACE;
        for (int at = skipBlanks(line, 0); at < line.length(); ) {
            char first = line.charAt(at);
            if (this == SPACE && first == '{' && fields.size() >= 2) {
                // The rest is NetworkX's dictionary of attributes.
                break;
            }
            int start = at;
            if (first == '"') {
                at = closingQuote(line, start);
                open |= at < 0;
            } else if (first == '(' && tuples) {
                at = closingParenthesis(line, start);
                tuples = at >= 0;
            }
            int closing = at;
            at = Math.max(start, at);
            while (at < line.length() && lengthAt(line, at) == 0) {
                at++;
            }
            if (this == ARROW && at == line.length()) {
                at = endOfStatement(line, Math.max(start, closing));
            }
            String field = line.substring(start, at).strip();
            boolean quoted = first == '"' && closing > start && closing == start + field.length() - 1;
            fields.add(
                    quoted
                            ? line.substring(start + 1, closing)
                                    .replace("\"\"", "\"")
                                    .strip()
                            : field);
            if (at == line.length() || lengthAt(line, at) == 0) {
                break;
            }
            at = skipBlanks(line, at + lengthAt(line, at));
        }
        return open;
    }

    /** Lines with arrows are often cut from a DOT file, and end in attributes or a semicolon. */
    private static int endOfStatement(String line, int from) {
        int end = line.stripTrailing().length();
        end -= line.startsWith(";", end - 1) ? 1 : 0;
        int attributes = line.indexOf('[', from);
        return attributes > from && line.indexOf('=', attributes) > 0 ? attributes : Math.max(end, from);
    }

    /** The length of the separator that starts here, or 0. */
    private int lengthAt(String line, int at) {
        char next = line.charAt(at);
        if (this != ARROW) {
            return next == symbol || (this == SPACE && next == '\t') ? 1 : 0;
        }
        for (String arrow : ARROWS) {
            if (line.startsWith(arrow, at)) {
                return arrow.length();
            }
        }
        return 0;
    }

    private int skipBlanks(String line, int from) {
        int at = from;
        while (at < line.length() && (line.charAt(at) == ' ' || (line.charAt(at) == '\t' && this != TAB))) {
            at++;
        }
        return at;
    }

    static int closingQuote(String line, int opening) {
        int at = line.indexOf('"', opening + 1);
        while (at >= 0 && line.startsWith("\"\"", at)) {
            at = line.indexOf('"', at + 2);
        }
        return at;
    }

    private static int closingParenthesis(String line, int opening) {
        int depth = 0;
        for (int at = opening; at < line.length(); at++) {
            depth += line.charAt(at) == '(' ? 1 : line.charAt(at) == ')' ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
        return -1;
    }
}
