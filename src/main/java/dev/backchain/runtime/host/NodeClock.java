package dev.backchain.runtime.host;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;

/** The time as one node sees it: its host's, less its pauses, plus its skews. It never runs backward. */
final class NodeClock {
    private long offsetNanos;
    private long lastHostNanos;
    private long lastNanos = Long.MIN_VALUE;
    private boolean isStopped;

    long read(long hostNanos) {
        offsetNanos -= isStopped ? hostNanos - lastHostNanos : 0;
        lastHostNanos = hostNanos;
        lastNanos = Math.max(lastNanos, hostNanos + offsetNanos);
        return lastNanos;
    }

    /** As of the last {@link #read}. */
    void setStopped(boolean stopped) {
        isStopped = stopped;
    }

    /** After a negative skew the clock stands still, until the host's has caught up. */
    void skew(long nanos) {
        if (Math.abs(offsetNanos + nanos) > Limits.MAX_DURATION.toNanos()) {
            throw new InputException("a clock may be off by at most " + Limits.MAX_DURATION.toDays() + " days");
        }
        offsetNanos += nanos;
    }

    /** The host's time at which this clock shows {@code nanos}. {@code Long.MAX_VALUE} means never. */
    long toHost(long nanos) {
        if (isStopped || nanos == Long.MAX_VALUE) {
            return Long.MAX_VALUE;
        }
        return nanos <= lastNanos ? lastHostNanos : nanos - offsetNanos;
    }
}
