package dev.backchain.workload.formats;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.TextInput;

/** Text as single characters, for formats in which a line's end means little. Each line ends in {@code \n}. */
final class CharInput {
    static final int END = -1;

    private final TextInput input;
    private String line = "";
    private int at;
    private boolean ended;

    CharInput(TextInput input) {
        this.input = input;
        input.keepTabs();
    }

    long line() {
        return Math.max(1, input.lineNumber());
    }

    /** The next character, which stays unread. */
    int peek() {
        if (at == line.length() && !ended) {
            String next = input.readLine();
            ended = next == null;
            line = next == null ? "" : next + "\n";
            at = 0;
        }
        return ended ? END : line.charAt(at);
    }

    /** The character after the next, within this line. */
    int peekSecond() {
        return peek() != END && at + 1 < line.length() ? line.charAt(at + 1) : END;
    }

    int next() {
        int next = peek();
        at += next == END ? 0 : 1;
        return next;
    }

    /** Reads this text if it comes next. */
    boolean skip(String text) {
        boolean found = peek() != END && line.startsWith(text, at);
        at += found ? text.length() : 0;
        return found;
    }

    void skipLine() {
        at = line.length();
    }

    /** The next character of a string that began on {@code firstLine} and has this length so far. */
    char nextInString(long firstLine, int length) {
        int next = next();
        if (next == END) {
            throw error(firstLine, "a string starts here and is not closed");
        }
        if (length > Limits.MAX_LINE_BYTES) {
            throw error(firstLine, "a string is longer than the limit of " + Limits.MAX_LINE_BYTES + " characters");
        }
        return (char) next;
    }

    InputException error(long lineNumber, String cause) {
        return new InputException(input.name(), lineNumber, cause);
    }
}
