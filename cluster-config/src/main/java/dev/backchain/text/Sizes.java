package dev.backchain.text;

import dev.backchain.config.InputException;
import java.util.Locale;

/** Sizes in bytes. As for a JVM's heap, every unit is a power of 1024, however it is spelt. */
public final class Sizes {
    private static final String EXAMPLES = "4096, 512k, 64m or 1g";
    private static final String UNITS = "kmgt";

    private Sizes() {}

    /** Reads {@code 4096}, {@code 64m}, {@code 64 MB}, {@code 64MiB} or {@code 1.5g}. */
    public static long parse(String text) {
        Quantity size = Quantity.parse(text, "size", EXAMPLES);
        int shift = switch (size.unit()) {
            case "", "b", "byte", "bytes" -> 0;
            case "k", "kb", "ki", "kib" -> 10;
            case "m", "mb", "mi", "mib" -> 20;
            case "g", "gb", "gi", "gib" -> 30;
            case "t", "tb", "ti", "tib" -> 40;
            default -> -1;
        };
        if (shift < 0 || (shift == 0 && size.number().contains("."))) {
            throw Quantity.malformed(text, "size", EXAMPLES);
        }
        long bytes = size.times(1L << shift);
        if (bytes < 0) {
            throw new InputException("the size " + Suggest.quote(text) + " is too large");
        }
        return bytes;
    }

    /** The shortest text that {@link #parse} reads back exactly: {@code 64m}, {@code 1000}. */
    public static String format(long bytes) {
        int unit = bytes == 0 ? 0 : Math.min(UNITS.length(), Long.numberOfTrailingZeros(bytes) / 10);
        return unit == 0 ? Long.toString(bytes) : Long.toString(bytes >> (10 * unit)) + UNITS.charAt(unit - 1);
    }

    /** Rounded for a person to read: {@code 912 B}, {@code 1.5 MiB}. */
    public static String describe(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int unit = Math.min(UNITS.length(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
        long tenths = Math.round(10.0 * bytes / (1L << (10 * unit)));
        return tenths / 10 + "." + tenths % 10 + " "
                + UNITS.toUpperCase(Locale.ROOT).charAt(unit - 1) + "iB";
    }
}
