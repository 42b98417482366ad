package dev.backchain.text;

import dev.backchain.config.InputException;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/**
 * Writes "did you mean" messages for mistyped words. It computes the edit distance itself, because the JDK cannot, and
 * Commons Text would add two jars for one short method.
 */
public final class Suggest {
    private static final int MAX_SHOWN_CHARS = 60;
    private static final int MAX_LISTED_WORDS = 40;

    private Suggest() {}

    /** The known word that equals {@code word} in any letter case. Otherwise throws, with {@link #unknown}'s message. */
    public static String choose(String what, String word, Collection<String> known) {
        for (String candidate : known) {
            if (candidate.equalsIgnoreCase(word)) {
                return candidate;
            }
        }
        throw new InputException(unknown(what, word, known));
    }

    /** {@code unknown WHAT 'word'}, followed by the nearest known word or, if none is near, by all of them. */
    public static String unknown(String what, String word, Collection<String> known) {
        String hint = hint(word, known);
        if (hint.isEmpty() && !known.isEmpty() && known.size() <= MAX_LISTED_WORDS) {
            hint = "; choose from " + String.join(", ", known);
        }
        return "unknown " + what + " " + quote(word) + hint;
    }

    /** {@code ; did you mean 'x'?}, or nothing if no known word is near. */
    public static String hint(String word, Collection<String> known) {
        Optional<String> nearest = nearest(word, known);
        return nearest.isPresent() ? "; did you mean " + quote(nearest.get()) + "?" : "";
    }

    /**
     * The known word with the smallest edit distance from {@code word}, if that is small. Of several, it is the first.
     */
    public static Optional<String> nearest(String word, Collection<String> known) {
        if (word.length() > MAX_SHOWN_CHARS) {
            return Optional.empty();
        }
        // East Asian keyboards type full-width letters. Normalizing turns those into plain ones.
        String typed = Normalizer.normalize(word, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        String best = null;
        int bestDistance = Math.min(3, (typed.length() + 1) / 3) + 1;
        for (String candidate : known) {
            if (Math.abs(candidate.length() - typed.length()) < bestDistance) {
                int distance = distance(typed, candidate.toLowerCase(Locale.ROOT));
                if (distance < bestDistance) {
                    best = candidate;
                    bestDistance = distance;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Puts a user's text in quotes. Long text is cut, and control characters are replaced. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("'");
        for (int i = 0; i < Math.min(text.length(), MAX_SHOWN_CHARS); i++) {
            quoted.append(Character.isISOControl(text.charAt(i)) ? '?' : text.charAt(i));
        }
        return quoted.append(text.length() > MAX_SHOWN_CHARS ? "...'" : "'").toString();
    }

    /** Edit distance in which swapping two neighbours is one edit. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}
