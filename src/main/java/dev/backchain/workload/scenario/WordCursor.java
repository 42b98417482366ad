package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;

/** A cursor over one line. Only spaces separate words, so a label may hold any other character. */
final class WordCursor {
    private final String text;
    private int position;

    WordCursor(String text) {
        this.text = text;
    }

    boolean atEnd() {
        while (position < text.length() && text.charAt(position) == ' ') {
            position++;
        }
        return position == text.length();
    }

    /** Whether another word follows the next one. A line has no spaces at its end. */
    boolean hasMoreThanOne() {
        return !atEnd() && endOfWord(' ') < text.length();
    }

    /** The next word, which stays unread; empty at the end. */
    String peek() {
        return atEnd() ? "" : text.substring(position, endOfWord(' '));
    }

    String next(String what) {
        return nextBefore(' ', what);
    }

    /** The next word, which also ends at {@code stop}. */
    String nextBefore(char stop, String what) {
        if (atEnd()) {
            throw new InputException("the line ends where " + what + " should follow");
        }
        int end = endOfWord(stop);
        if (end == position) {
            throw new InputException("expected " + what + " before '" + stop + "'");
        }
        String word = text.substring(position, end);
        position = end;
        return word;
    }

    private int endOfWord(char stop) {
        int end = position;
        while (end < text.length() && text.charAt(end) != ' ' && text.charAt(end) != stop) {
            end++;
        }
        return end;
    }

    /** The next word, within the limit for names. */
    String name(String what) {
        String name = next(what);
        if (name.length() > Limits.MAX_NAME_CHARS) {
            throw new InputException(what + " may have at most " + Limits.MAX_NAME_CHARS + " characters");
        }
        return name;
    }

    long number(String what, long min, long max) {
        return Numbers.parse(what, next("a number"), min, max);
    }

    /** Everything that is left. */
    String rest(String what) {
        String rest = next(what) + text.substring(position);
        position = text.length();
        return rest;
    }

    /** Reads {@code sign} if it comes next. */
    boolean take(char sign) {
        boolean found = !atEnd() && text.charAt(position) == sign;
        position += found ? 1 : 0;
        return found;
    }

    void end() {
        if (!atEnd()) {
            throw new InputException(
                    "unexpected " + Suggest.quote(text.substring(position)) + " at the end of the line");
        }
    }
}
