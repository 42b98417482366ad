package dev.backchain.text;

import dev.backchain.config.InputException;
import java.math.BigDecimal;
import java.util.Locale;

/** A number that is not negative, and the unit after it in lower case. */
record Quantity(String number, String unit) {
    private static final int MAX_DIGITS = 40;

    static Quantity parse(String text, String what, String examples) {
        String clean = TextInput.clean(text).strip();
        int end = 0;
        int points = 0;
        while (end < clean.length() && "0123456789.".indexOf(clean.charAt(end)) >= 0) {
            points += clean.charAt(end++) == '.' ? 1 : 0;
        }
        if (clean.startsWith("-")) {
            throw new InputException("a " + what + " cannot be negative: " + Suggest.quote(text));
        }
        if (end == points || points > 1 || end > MAX_DIGITS) {
            throw malformed(text, what, examples);
        }
        return new Quantity(
                clean.substring(0, end), clean.substring(end).strip().toLowerCase(Locale.ROOT));
    }

    static InputException malformed(String text, String what, String examples) {
        return new InputException(Suggest.quote(text) + " is not a " + what + "; write it like " + examples);
    }

    /** The number times {@code scale}, rounded down; -1 if that does not fit a long. */
    long times(long scale) {
        BigDecimal product = new BigDecimal(number).multiply(BigDecimal.valueOf(scale));
        return product.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0 ? -1 : product.longValue();
    }
}
