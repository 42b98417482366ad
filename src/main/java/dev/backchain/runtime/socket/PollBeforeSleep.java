package dev.backchain.runtime.socket;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import java.util.function.LongSupplier;

/**
 * Has an event loop poll its sockets for a moment after each piece of work, before it sleeps. The answer to what it has
 * just sent often comes within that time, and waking a thread that sleeps costs a good part of a round trip.
 *
 * <p>Between polls the thread yields. If that lasts long, other threads need the core, and there is no polling for a
 * while: a thread that sleeps gets the core back sooner than one that has yielded.
 */
final class PollBeforeSleep implements SelectStrategy {
    static final long POLL_NANOS = 200_000;

    /** A yield that lasts longer than this shows that the core is needed. */
    static final long LONGEST_YIELD_NANOS = 1_000_000;

    /** There is then no polling for so many times as long as that yield took, which bounds the share of time lost. */
    static final int BACK_OFF_FACTOR = 20;

    private static final long LONGEST_BACK_OFF_NANOS = 1_000_000_000;

    private final LongSupplier clock;
    private final Runnable yielder;
    private boolean polling;
    private long pollUntilNanos;
    private long backOffUntilNanos;

    PollBeforeSleep() {
        this(System::nanoTime, Thread::yield);
    }

    PollBeforeSleep(LongSupplier clock, Runnable yielder) {
        this.clock = clock;
        this.yielder = yielder;
        this.backOffUntilNanos = clock.getAsLong();
    }

    @Override
    public int calculateStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        if (hasTasks) {
            polling = false;
            return selectNow.get();
        }
        long nowNanos = clock.getAsLong();
        if (!polling) {
            pollUntilNanos = nowNanos + POLL_NANOS;
        }
        if (nowNanos - pollUntilNanos >= 0 || nowNanos - backOffUntilNanos < 0) {
            polling = false;
            return SELECT;
        }
        yielder.run();
        long yieldNanos = clock.getAsLong() - nowNanos;
        if (yieldNanos > LONGEST_YIELD_NANOS) {
            backOffUntilNanos = nowNanos + Math.min(BACK_OFF_FACTOR * yieldNanos, LONGEST_BACK_OFF_NANOS);
        }
        int ready = selectNow.get();
        polling = ready == 0;
        return polling ? CONTINUE : ready;
    }
}
