package dev.backchain.protocol;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Leaves out words that can be foreseen. The ids and pins of a run mostly count up or down, singly or in pairs, so that
 * each word is as far from the one two places back as that is from the one four places back.
 *
 * <pre>
 * | words in all | n | n words | how many are foreseen after them | n | n words | how many ...
 * </pre>
 */
final class Folds {
    /** Keeps a few bytes from unfolding into a huge frame. */
    static final int MAX_WORDS = 1 << 18;

    private static final int LOOK_BACK = 4;
    private static final int SHORTEST = 16;

    private Folds() {}

    /** Null if there is nothing to leave out. */
    static long @Nullable [] fold(long[] words, int length) {
        long[] folded = null;
        int end = 1;
        int done = 0;
        for (int at = LOOK_BACK; at + SHORTEST <= length && length <= MAX_WORDS; ) {
            int foreseen = foreseen(words, at, length);
            if (foreseen >= SHORTEST) {
                folded = withRoom(folded, end + at - done + 2);
                end = put(folded, end, words, done, at, foreseen);
                done = at + foreseen;
            }
            at += foreseen + 1;
        }
        if (folded == null) {
            return null;
        }
        folded = Arrays.copyOf(folded, end + length - done + 2);
        folded[0] = length;
        put(folded, end, words, done, length, 0);
        return folded;
    }

    static long[] unfold(long[] folded) {
        long[] words = new long[within(folded, 0, MAX_WORDS)];
        int length = 0;
        for (int at = 1; at < folded.length; ) {
            int given = within(folded, at, Math.min(words.length - length, folded.length - at - 1));
            System.arraycopy(folded, at + 1, words, length, given);
            length += given;
            at += given + 2;
            int end = length + within(folded, at - 1, length < LOOK_BACK ? 0 : words.length - length);
            for (; length < end; length++) {
                words[length] = 2 * words[length - 2] - words[length - LOOK_BACK];
            }
        }
        if (length < words.length) {
            throw malformed();
        }
        return words;
    }

    private static int foreseen(long[] words, int first, int length) {
        int at = first;
        while (at < length && words[at] == 2 * words[at - 2] - words[at - LOOK_BACK]) {
            at++;
        }
        return at - first;
    }

    private static long[] withRoom(long @Nullable [] folded, int length) {
        if (folded == null) {
            return new long[2 * length];
        }
        return length <= folded.length ? folded : Arrays.copyOf(folded, 2 * length);
    }

    private static int put(long[] folded, int at, long[] words, int first, int end, int foreseen) {
        folded[at] = (long) end - first;
        System.arraycopy(words, first, folded, at + 1, end - first);
        folded[at + 1 + end - first] = foreseen;
        return at + end - first + 2;
    }

    private static int within(long[] folded, int at, int most) {
        if (at >= folded.length || folded[at] < 0 || folded[at] > most) {
            throw malformed();
        }
        return (int) folded[at];
    }

    private static ProtocolException malformed() {
        return new ProtocolException("the folded words of a frame do not add up");
    }
}
