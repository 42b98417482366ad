package dev.backchain.text;

import dev.backchain.config.InputException;

/** Whole numbers: read within a range, and put into words. */
public final class Numbers {
    private Numbers() {}

    /** Reads a decimal number, or throws a message that calls it {@code what} and names the range. */
    public static long parse(String what, String text, long least, long most) {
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
            if (value >= least && value <= most) {
                return value;
            }
        } catch (NumberFormatException tooLong) {
            throw outOfRange(what, text, least, most);
        }
        throw outOfRange(what, text, least, most);
    }

    private static InputException outOfRange(String what, String text, long least, long most) {
        return new InputException(what + " must be from " + least + " to " + most + ", not " + Suggest.quote(text));
    }

    /** Such as {@code 1 frame} and {@code 2 frames}. */
    public static String count(long number, String thing) {
        return number + " " + thing + (number == 1 ? "" : "s");
    }
}
