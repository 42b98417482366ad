package dev.backchain.gc;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Internal. Reads a collector's options. A bad value throws {@link IllegalArgumentException}, with the reason. */
public final class Options {
    private Options() {}

    /** The first choice is the default. */
    public static String choice(Map<String, String> options, String key, List<String> choices) {
        String value = options.getOrDefault(key, choices.get(0)).toLowerCase(Locale.ROOT);
        if (!choices.contains(value)) {
            throw new IllegalArgumentException(
                    key + " must be one of " + String.join(", ", choices) + ", not '" + options.get(key) + "'");
        }
        return value;
    }

    public static boolean flag(Map<String, String> options, String key) {
        return choice(options, key, List.of("false", "true")).equals("true");
    }

    /** A number from 1 to {@code max}. */
    public static int number(Map<String, String> options, String key, int max, int defaultValue) {
        String text = options.get(key);
        if (text == null) {
            return defaultValue;
        }
        long value = text.matches("[0-9]{1,10}") ? Long.parseLong(text) : 0;
        if (value < 1 || value > max) {
            throw new IllegalArgumentException(key + " must be a number from 1 to " + max + ", not '" + text + "'");
        }
        return (int) value;
    }
}
