package dev.backchain.workload.trace;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import java.nio.charset.StandardCharsets;

/**
 * The fields of one trace line. One instance is reused for all lines. A field is checked only when it is asked for,
 * because unknown fields may hold anything. The caller adds the line to any error.
 */
final class TraceFields {
    /** What {@link #scan} returns for a line that must be cleaned first. */
    static final int NOT_PLAIN = -1;

    private static final int SAFE_DIGITS = 18;
    private static final long NOT_PARSED = -1;
    private static final int LOWER_CASE = 32;

    // Indexed by a letter's low six bits, with 0 for '#'.
    private final long[] values = new long[64];
    private final int[] starts = new int[64];
    private long present;
    private long repeated;
    private byte[] line = new byte[0];

    /** Reads fields from {@code from} on, and returns where they end: at a line end or a comment. */
    int scan(byte[] bytes, int from) {
        line = bytes;
        long seen = 0;
        long twice = 0;
        int at = from;
        while (true) {
            int letter = bytes[at];
            if (letter == ' ' || letter == '\t') {
                at++;
                continue;
            }
            if (!isLetter(letter) && letter != '#') {
                present = seen;
                repeated = twice;
                return letter == '\n' || letter == '\r' || letter == '%' ? at : NOT_PLAIN;
            }
            int index = indexOf(letter);
            twice |= seen & (1L << index);
            seen |= 1L << index;
            int start = ++at;
            long value = 0;
            for (int digit = bytes[at] - '0'; digit >= 0 && digit <= 9; digit = bytes[++at] - '0') {
                value = value * 10 + digit;
            }
            if (bytes[at] > ' ' || at == start || at - start > SAFE_DIGITS) {
                at = endOfField(at);
                value = NOT_PARSED;
                starts[index] = start;
            }
            values[index] = value;
        }
    }

    static boolean isLetter(int character) {
        return (character | LOWER_CASE) >= 'a' && (character | LOWER_CASE) <= 'z';
    }

    private static int indexOf(int letter) {
        return letter == '#' ? 0 : letter & 63;
    }

    private int endOfField(int from) {
        int end = from;
        while (line[end] > ' ' && line[end] != '%') {
            end++;
        }
        return end;
    }

    boolean has(char letter) {
        return (present & (1L << indexOf(letter) | 1L << (indexOf(letter) + LOWER_CASE))) != 0;
    }

    long get(char letter, long min, long max) {
        int index = indexOf(letter);
        long value = values[index];
        boolean once = ((present & ~repeated) >>> index & 1) != 0;
        return once && value >= min && value <= max ? value : getUnusual(letter, min, max);
    }

    /**
     * The slow path of {@link #get}. A lower-case letter is accepted only if the capital is absent; otherwise it counts
     * as an unknown field.
     */
    private long getUnusual(char letter, long min, long max) {
        if (!has(letter)) {
            throw new InputException("the line lacks " + describe(letter));
        }
        int index = indexOf(letter) + ((present >>> indexOf(letter) & 1) != 0 ? 0 : LOWER_CASE);
        if ((repeated >>> index & 1) != 0) {
            throw new InputException("the line repeats " + describe(letter));
        }
        long value = values[index];
        if (value >= min && value <= max) {
            return value;
        }
        int start = starts[index];
        String text = value == NOT_PARSED
                ? new String(line, start, endOfField(start) - start, StandardCharsets.US_ASCII)
                : Long.toString(value);
        return Numbers.parse(describe(letter), text, min, max);
    }

    /** The error for a line that {@link #scan} could not read even after it was cleaned. */
    static InputException notAField(String fields) {
        for (String word : fields.split(" ", -1)) {
            if (!word.isEmpty() && !isLetter(word.charAt(0)) && word.charAt(0) != '#') {
                return new InputException(Suggest.quote(word) + " is not a field: a letter and a number, like O12");
            }
        }
        return new InputException("fields must be ASCII letters and numbers, not " + Suggest.quote(fields.strip()));
    }

    private static String describe(char letter) {
        return switch (letter) {
            case 'T' -> "the thread (T)";
            case 'O' -> "the object (O)";
            case 'S' -> "the size (S)";
            case 'N' -> "the number of slots (N)";
            case 'P' -> "the parent (P)";
            case '#' -> "the slot (#)";
            case 'C' -> "the class (C)";
            default -> "the field (F or I)";
        };
    }
}
