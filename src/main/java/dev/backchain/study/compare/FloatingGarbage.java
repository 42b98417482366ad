package dev.backchain.study.compare;

import java.util.Arrays;
import java.util.stream.Stream;

/** The objects of one run that were dead and not yet freed. Times count from the start of the measures. */
public final class FloatingGarbage {
    private final long[] deathNanos;
    private final long[] endNanos;
    private final long[] delayNanos;
    private final long runNanos;

    /** It takes the arrays over, and sorts each. {@code endNanos} has an entry for each death, past the run if it was never freed. */
    FloatingGarbage(long[] deathNanos, long[] endNanos, long[] delayNanos, long runNanos) {
        Stream.of(deathNanos, endNanos, delayNanos).forEach(Arrays::sort);
        this.deathNanos = deathNanos;
        this.endNanos = endNanos;
        this.delayNanos = delayNanos;
        this.runNanos = runNanos;
    }

    /** How many there were once all had happened that is due at this time. */
    public long at(long nanos) {
        return (long) countUpTo(deathNanos, nanos) - countUpTo(endNanos, nanos);
    }

    long peak() {
        return Arrays.stream(deathNanos).map(this::at).max().orElse(0);
    }

    /** Averaged over time. */
    double mean() {
        double objectNanos = 0;
        for (int i = 0; i < deathNanos.length; i++) {
            objectNanos += Math.min(endNanos[i], runNanos) - deathNanos[i];
        }
        return runNanos == 0 ? 0 : objectNanos / runNanos;
    }

    /** The time from death to reclamation of each freed object, in rising order. */
    long[] delayNanos() {
        return delayNanos;
    }

    private static int countUpTo(long[] sorted, long most) {
        int low = 0;
        for (int high = sorted.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] <= most) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
