package dev.backchain.workload.formats;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/** The words of the line last read, in a format whose vertices are numbered. */
final class NumberLine {
    private static final int MAX_DIGITS = 18;

    private final TextInput input;
    private final List<String> words = new ArrayList<>();

    NumberLine(TextInput input, String text) {
        this.input = input;
        for (StringTokenizer tokens = new StringTokenizer(text, " \t,"); tokens.hasMoreTokens(); ) {
            words.add(tokens.nextToken());
        }
    }

    int size() {
        return words.size();
    }

    /** The word at that place, or an empty one. */
    String word(int at) {
        return at < words.size() ? words.get(at) : "";
    }

    boolean isNumber(int at) {
        String word = word(at);
        for (int place = 0; place < word.length(); place++) {
            if (word.charAt(place) < '0' || word.charAt(place) > '9') {
                return false;
            }
        }
        return !word.isEmpty();
    }

    /** A whole number. One with very many digits comes out lower than it is, but still past every limit. */
    long number(int at, String what) {
        if (!isNumber(at)) {
            throw input.error(
                    at < words.size()
                            ? what + " must be a whole number, not " + Suggest.quote(word(at))
                            : what + " is missing");
        }
        return word(at).length() > MAX_DIGITS ? Long.MAX_VALUE / 4 : Long.parseLong(word(at));
    }

    /** The vertex, counted from 0, of an id from 1 to {@code count}. */
    int vertex(int at, long count) {
        long id = number(at, "a vertex");
        if (id < 1 || id > count) {
            throw input.error(
                    "the vertices are numbered from 1 to " + count + ", so there is no " + Suggest.quote(word(at)));
        }
        return (int) id - 1;
    }
}
