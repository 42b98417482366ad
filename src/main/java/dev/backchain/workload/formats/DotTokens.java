package dev.backchain.workload.formats;

import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.List;
import java.util.Locale;

/** Cuts DOT into ids, keywords and punctuation. One token is current, and has not been consumed yet. */
final class DotTokens {
    private static final List<String> KEYWORDS = List.of("strict", "graph", "digraph", "subgraph", "node", "edge");

    private final CharInput input;
    private String text = "";
    private boolean isId;
    private long line;

    DotTokens(TextInput text) {
        input = new CharInput(text);
        advance();
    }

    long line() {
        return line;
    }

    boolean isId() {
        return isId;
    }

    boolean isEnd() {
        return is("");
    }

    /** Whether this keyword or punctuation comes next. */
    boolean is(String symbol) {
        return !isId && text.equals(symbol);
    }

    boolean skip(String symbol) {
        boolean found = is(symbol);
        if (found) {
            advance();
        }
        return found;
    }

    void expect(String symbol) {
        if (!skip(symbol)) {
            throw unexpected(Suggest.quote(symbol));
        }
    }

    String id() {
        if (!isId) {
            throw unexpected("an id");
        }
        String id = text;
        advance();
        return id;
    }

    InputException unexpected(String wanted) {
        return input.error(
                line, "expected " + wanted + ", not " + (isEnd() ? "the end of the file" : Suggest.quote(text)));
    }

    private void advance() {
        skipBlanksAndComments();
        int first = input.peek();
        line = input.line();
        isId = true;
        if (first == '"') {
            text = quoted();
        } else if (first == '<') {
            text = html();
        } else if (isWordPart(first) || (first == '-' && isNumberPart(input.peekSecond()))) {
            word();
        } else {
            isId = false;
            text = first == CharInput.END
                    ? ""
                    : input.skip("->") ? "->" : input.skip("--") ? "--" : Character.toString(input.next());
        }
    }

    private void skipBlanksAndComments() {
        while (true) {
            if (Character.isWhitespace(input.peek())) {
                input.next();
            } else if (input.skip("//") || input.skip("#")) {
                input.skipLine();
            } else if (input.skip("/*")) {
                long firstLine = input.line();
                while (!input.skip("*/")) {
                    if (input.next() == CharInput.END) {
                        throw input.error(firstLine, "a comment starts here and is not closed");
                    }
                }
            } else {
                return;
            }
        }
    }

    private void word() {
        StringBuilder word = new StringBuilder();
        do {
            word.append((char) input.next());
        } while (isWordPart(input.peek()));
        text = word.toString();
        // Graphviz would make two vertices of a-1, which is never what its writer meant.
        if (input.peek() == '-' && isWordPart(input.peekSecond())) {
            throw input.error(line, "an id with a hyphen needs double quotes, as after " + Suggest.quote(text));
        }
        String lower = text.toLowerCase(Locale.ROOT);
        if (KEYWORDS.contains(lower)) {
            text = lower;
            isId = false;
        }
    }

    /** One quoted string, or several that are joined by plus signs. */
    private String quoted() {
        StringBuilder string = new StringBuilder();
        do {
            skipBlanksAndComments();
            if (!input.skip("\"")) {
                throw input.error(input.line(), "a quoted string must follow '+'");
            }
            while (!input.skip("\"")) {
                char next = input.nextInString(line, string.length());
                if (next != '\\') {
                    string.append(next);
                } else if (!input.skip("\n")) {
                    string.append(input.skip("\"") ? "\"" : input.skip("\\") ? "\\\\" : "\\");
                }
            }
            skipBlanksAndComments();
        } while (input.skip("+"));
        return string.toString();
    }

    private String html() {
        StringBuilder string = new StringBuilder();
        input.next();
        for (int depth = 1; ; ) {
            char next = input.nextInString(line, string.length());
            depth += next == '<' ? 1 : next == '>' ? -1 : 0;
            if (depth == 0) {
                return string.toString();
            }
            string.append(next);
        }
    }

    private static boolean isWordPart(int next) {
        return next >= 0x80 || next == '_' || next == '.' || Character.isLetterOrDigit(next);
    }

    private static boolean isNumberPart(int next) {
        return next == '.' || Character.isDigit(next);
    }
}
