package dev.backchain.gc;

/**
 * Decides when the next collection starts. Visits to live objects are wasted work, so the more of them the last
 * collection made, the longer the next one waits. It is due when the program has done enough operations, when the
 * program has been idle for long enough, or at the latest after a maximum wait.
 */
public final class Pacer {
    private static final int OPERATIONS_PER_WASTED_VISIT = 4;
    private static final long REST_NANOS_PER_WASTED_VISIT = 200;
    private static final long IDLE_NANOS_PER_WASTED_VISIT = 1_000;
    private static final long WAIT_NANOS_PER_WASTED_VISIT = 50_000;
    private static final long BUSY_NANOS_PER_WASTED_VISIT = 200_000;
    private static final long MAX_WAIT_NANOS = 1_000_000_000;

    private final CollectorContext context;
    private long wastedVisits;
    private long endedNanos;
    private long mutationsAtEnd;
    private long mutationsSeen;
    private long mutatedNanos;
    private boolean hurried;

    /** Make one for each collector. */
    public Pacer(CollectorContext context) {
        this.context = context;
    }

    /** Call in every step, so that it sees when the program is at work. */
    public void watch() {
        if (mutationsSeen != context.mutations()) {
            mutationsSeen = context.mutations();
            mutatedNanos = context.nowNanos();
        }
    }

    /** Makes the next collection due after only a short rest since the last. */
    public void hurry() {
        hurried = true;
    }

    /** When a collection should start, if there is anything to look at. */
    public long dueAtNanos() {
        NodeTiming timing = context.timing();
        if (mutationsSeen - mutationsAtEnd >= timing.operationsPerPass() + OPERATIONS_PER_WASTED_VISIT * wastedVisits) {
            return 0;
        }
        long restedNanos = endedNanos + REST_NANOS_PER_WASTED_VISIT * wastedVisits;
        if (hurried) {
            return restedNanos;
        }
        long idleNanos = Math.max(mutatedNanos + timing.idleNanos(), endedNanos);
        return Math.min(
                idleNanos + IDLE_NANOS_PER_WASTED_VISIT * wastedVisits,
                endedNanos + MAX_WAIT_NANOS + WAIT_NANOS_PER_WASTED_VISIT * wastedVisits);
    }

    /** Like {@link #dueAtNanos()}, but while little is wasted, a busy program's suspects wait no longer than an idle one's. */
    public long dueAtNanos(long suspectedAtNanos) {
        long restedNanos = endedNanos + BUSY_NANOS_PER_WASTED_VISIT * wastedVisits;
        return Math.min(
                dueAtNanos(), Math.max(suspectedAtNanos + context.timing().idleNanos(), restedNanos));
    }

    /** Counts more wasted visits since {@link #ended}; or fewer, if the number is negative. */
    public void addWaste(long visits) {
        wastedVisits = Math.max(0, wastedVisits + visits);
    }

    /** A collection has ended, having found this many of the objects that it looked at live. */
    public void ended(long liveVisits) {
        wastedVisits = liveVisits;
        endedNanos = context.nowNanos();
        mutationsAtEnd = mutationsSeen;
        hurried = false;
    }
}
