package dev.backchain.config;

import java.time.Duration;

/**
 * How one direction of a simulated connection behaves.
 *
 * @param latency the least time that a frame takes
 * @param jitter the longest random time that is added to the latency
 * @param loss the probability that a frame breaks its connection, from 0 up to but not including 1
 */
public record Link(Duration latency, Duration jitter, double loss) {
    /** 100 microseconds of latency, 50 of jitter, and no loss. */
    public static final Link DEFAULT = new Link(Duration.ofNanos(100_000), Duration.ofNanos(50_000), 0);

    public Link {
        Limits.checkDuration("latency", latency, true);
        Limits.checkDuration("jitter", jitter, true);
        if (!(loss >= 0 && loss < 1)) {
            throw new InputException("loss must be at least 0 and less than 1, not " + loss);
        }
    }
}
