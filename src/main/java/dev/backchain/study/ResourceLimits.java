package dev.backchain.study;

import dev.backchain.config.InputException;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a study of many runs may use of the machine.
 *
 * @param timeLimit in real time
 */
public record ResourceLimits(int threads, Duration timeLimit) {
    private static final int MAX_THREADS = 1024;

    /** Reads the flags. With no number, there is a thread for each core. */
    public static ResourceLimits parse(@Nullable String threads, String timeLimit) {
        Duration limit = Durations.parse(timeLimit);
        if (limit.isZero()) {
            throw new InputException("--time-limit must be more than 0");
        }
        return new ResourceLimits(
                threads == null
                        ? Runtime.getRuntime().availableProcessors()
                        : (int) Numbers.parse("--threads", threads, 1, MAX_THREADS),
                limit);
    }
}
