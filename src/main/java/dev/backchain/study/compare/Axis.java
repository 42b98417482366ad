package dev.backchain.study.compare;

import dev.backchain.text.Durations;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;

/** What a comparison can vary besides the algorithms. In the list of runs, the last axis changes fastest. */
public enum Axis {
    NODES("nodes"),
    /** Its values are nanoseconds. */
    LATENCY("latencyMicros"),
    LIVE("live"),
    OBJECTS("objects"),
    SEED("seed");

    private final String key;

    Axis(String key) {
        this.key = key;
    }

    /** Its name in JSON and CSV. */
    public String key() {
        return key;
    }

    /** The value as JSON and CSV give it. */
    public BigDecimal figure(long value) {
        return this == LATENCY ? BigDecimal.valueOf(value, 3).stripTrailingZeros() : BigDecimal.valueOf(value);
    }

    /** The value as it is written on the command line. */
    public String word(long value) {
        return this == LATENCY ? Durations.format(Duration.ofNanos(value)) : Long.toString(value);
    }

    /** The name of its flag. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
