package dev.backchain.gc;

/**
 * Decides when the next collection starts. Looking at live objects is wasted work, so each collection has to be earned
 * in proportion to what the last one wasted: by operations, by idleness, or by age.
 */
public final class Pacer {
    private static final int OPERATIONS_PER_WASTED_VISIT = 4;
    private static final long REST_NANOS_PER_WASTED_VISIT = 200;
    private static final long IDLE_NANOS_PER_WASTED_VISIT = 1_000;
    private static final long AGE_NANOS_PER_WASTED_VISIT = 50_000;
    private static final long MAX_AGE_NANOS = 1_000_000_000;

    private final CollectorContext context;
    private long wastedVisits;
    private long endedNanos;
    private long mutationsAtEnd;
    private long mutationsSeen;
    private long mutatedNanos;
    private boolean hurried;

    /** One for each collector. */
    public Pacer(CollectorContext context) {
        this.context = context;
    }

    /** Call in every step. */
    public void watch() {
        if (mutationsSeen != context.mutations()) {
            mutationsSeen = context.mutations();
            mutatedNanos = context.nowNanos();
        }
    }

    /** The next collection waits only for a short rest after the last. */
    public void hurry() {
        hurried = true;
    }

    /** When a collection should start, if there is anything to look at. */
    public long dueAtNanos() {
        NodeTiming pace = context.pace();
        if (mutationsSeen - mutationsAtEnd >= pace.operationsPerPass() + OPERATIONS_PER_WASTED_VISIT * wastedVisits) {
            return 0;
        }
        long restedNanos = endedNanos + REST_NANOS_PER_WASTED_VISIT * wastedVisits;
        if (hurried) {
            return restedNanos;
        }
        long idleNanos = Math.max(mutatedNanos + pace.idleNanos(), endedNanos);
        return Math.min(
                idleNanos + IDLE_NANOS_PER_WASTED_VISIT * wastedVisits,
                endedNanos + MAX_AGE_NANOS + AGE_NANOS_PER_WASTED_VISIT * wastedVisits);
    }

    /** A collection has ended, having found this many of the objects that it looked at live. */
    public void ended(long liveVisits) {
        wastedVisits = liveVisits;
        endedNanos = context.nowNanos();
        mutationsAtEnd = mutationsSeen;
        hurried = false;
    }
}
