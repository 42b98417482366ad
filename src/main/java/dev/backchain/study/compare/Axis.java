package dev.backchain.study.compare;

import dev.backchain.text.Durations;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;

/** What a sweep can vary beside the algorithms. The last one changes fastest. */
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

    /** A value in the unit of its key. */
    public BigDecimal figure(long value) {
        return this == LATENCY ? BigDecimal.valueOf(value, 3).stripTrailingZeros() : BigDecimal.valueOf(value);
    }

    /** A value as its flag takes it. */
    public String word(long value) {
        return this == LATENCY ? Durations.format(Duration.ofNanos(value)) : Long.toString(value);
    }

    /** The name of its flag. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
