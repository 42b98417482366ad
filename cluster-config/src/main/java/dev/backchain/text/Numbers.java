package dev.backchain.text;

import dev.backchain.config.InputException;

/** Parses whole numbers within a range, and formats counts. */
public final class Numbers {
    private Numbers() {}

    /** Reads a decimal number. If it is malformed or out of range, the error message calls it {@code what}. */
    public static long parse(String what, String text, long min, long max) {
        // Word processors turn a hyphen into a minus sign or a dash.
        String number = text.replace('\u2212', '-').replace('\u2013', '-');
        int start = number.startsWith("-") || number.startsWith("+") ? 1 : 0;
        boolean digits = start < number.length();
        for (int i = start; i < number.length(); i++) {
            digits &= Character.isDigit(number.charAt(i));
        }
        if (!digits) {
            throw new InputException(what + " must be a whole number, not " + Suggest.quote(text));
        }
        try {
            long value = Long.parseLong(number);
            if (value >= min && value <= max) {
                return value;
            }
        } catch (NumberFormatException tooLong) {
            throw outOfRange(what, text, min, max);
        }
        throw outOfRange(what, text, min, max);
    }

    private static InputException outOfRange(String what, String text, long min, long max) {
        return new InputException(what + " must be from " + min + " to " + max + ", not " + Suggest.quote(text));
    }

    /** Such as {@code 1 frame} and {@code 2 frames}. */
    public static String count(long number, String thing) {
        return number + " " + thing + (number == 1 ? "" : "s");
    }
}
