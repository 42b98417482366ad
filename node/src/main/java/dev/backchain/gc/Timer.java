package dev.backchain.gc;

/**
 * Runs an action once, just before a step of the collector. A node does not count as settled while a timer is set, so
 * an action must not keep setting its timer for ever.
 */
public final class Timer {
    static final long UNSET = Long.MAX_VALUE;

    private final Runnable action;
    private long dueNanos = UNSET;

    Timer(Runnable action) {
        this.action = action;
    }

    /** Replaces any earlier setting. The time is that of {@link CollectorContext#nowNanos}. */
    public void setAt(long nanos) {
        dueNanos = nanos;
    }

    /** Does nothing if it is not set. */
    public void cancel() {
        dueNanos = UNSET;
    }

    /** False from the moment that its action starts. */
    public boolean isSet() {
        return dueNanos != UNSET;
    }

    long dueNanos() {
        return dueNanos;
    }

    boolean fire(long nowNanos) {
        if (nowNanos < dueNanos) {
            return false;
        }
        cancel();
        action.run();
        return true;
    }
}
