package dev.backchain.text;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import java.time.Duration;

/** Parses and formats durations. */
public final class Durations {
    private static final String EXAMPLES = "50us, 200ms, 5s, 10m or 1h";
    private static final String[] UNITS = {"h", "m", "s", "ms", "us", "ns"};

    private Durations() {}

    /** Reads {@code 200ms}, {@code 1 h} or {@code 1.5 seconds}. Only 0 needs no unit. */
    public static Duration parse(String text) {
        Quantity time = Quantity.parse(text, "duration", EXAMPLES);
        if (time.unit().isEmpty() && time.number().equals("0")) {
            return Duration.ZERO;
        }
        long unitNanos = nanosOf(time.unit());
        if (unitNanos == 0) {
            throw Quantity.malformed(text, "duration", EXAMPLES);
        }
        long nanos = time.times(unitNanos);
        if (nanos < 0 || nanos > Limits.MAX_DURATION.toNanos()) {
            throw new InputException(
                    Suggest.quote(text) + " is longer than the limit of " + Limits.MAX_DURATION.toDays() + " days");
        }
        return Duration.ofNanos(nanos);
    }

    /** Uses the largest unit that loses nothing, so that {@link #parse} gives the same duration back. */
    public static String format(Duration duration) {
        long nanos = duration.toNanos();
        int unit = 0;
        while (nanos % nanosOf(UNITS[unit]) != 0) {
            unit++;
        }
        return nanos == 0 ? "0s" : nanos / nanosOf(UNITS[unit]) + UNITS[unit];
    }

    private static long nanosOf(String unit) {
        return switch (unit) {
            case "ns", "nanosecond", "nanoseconds" -> 1L;
            case "us", "\u00b5s", "\u03bcs", "microsecond", "microseconds" -> 1_000L;
            case "ms", "millisecond", "milliseconds" -> 1_000_000L;
            case "s", "sec", "secs", "second", "seconds" -> 1_000_000_000L;
            case "m", "min", "mins", "minute", "minutes" -> 60_000_000_000L;
            case "h", "hour", "hours" -> 3_600_000_000_000L;
            case "d", "day", "days" -> 86_400_000_000_000L;
            default -> 0;
        };
    }
}
