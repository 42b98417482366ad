package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.config.Limits;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.JvmMemory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Passes the nodes' events to the checker, and ends the cluster if the checker fills the JVM's heap. Dropping events is
 * no way out, because the checker could then judge nothing.
 */
final class CheckerFeed implements ClusterObserver {
    private static final int EVENTS_PER_MEMORY_CHECK = 4096;

    /** An upper bound on what the checker keeps for one event, not counting the slots of a new object. */
    private static final int BYTES_PER_EVENT = 256;

    private static final int LARGE_OBJECT_SLOTS = 1 << 12;

    private final Checker checker;
    private final JvmMemory memory = new JvmMemory();
    private final AtomicLong events = new AtomicLong();
    private final AtomicLong slotBytesSoFar = new AtomicLong();

    private volatile Consumer<Throwable> failureListener = cause -> {};
    private volatile boolean outOfMemory;

    CheckerFeed(Checker checker) {
        this.checker = checker;
    }

    void onFailure(Consumer<Throwable> action) {
        failureListener = action;
    }

    @Override
    public void observe(int life, Event event, long id, long first, long second) {
        if (outOfMemory) {
            return;
        }
        try {
            long slotBytes = event == Event.ALLOCATED && first >= LARGE_OBJECT_SLOTS ? first * Long.BYTES : 0;
            if ((events.incrementAndGet() % EVENTS_PER_MEMORY_CHECK == 0 || slotBytes > 0) && fillsJvm(slotBytes)) {
                giveUp();
            } else {
                checker.observe(life, event, id, first, second);
            }
        } catch (OutOfMemoryError e) {
            giveUp();
        }
    }

    /**
     * The checker is blamed only if it takes an eighth of the JVM's heap, since the program may have filled the rest.
     */
    private boolean fillsJvm(long slotBytes) {
        long thresholdBytes = memory.maxBytes() / 8;
        return slotBytesSoFar.addAndGet(slotBytes) + events.get() * BYTES_PER_EVENT > thresholdBytes
                && memory.isNearlyFull(slotBytes + EVENTS_PER_MEMORY_CHECK * BYTES_PER_EVENT)
                && checker.estimateBytes() + slotBytes > thresholdBytes;
    }

    private void giveUp() {
        outOfMemory = true;
        checker.discard();
        failureListener.accept(new EnvironmentFailure(
                "the checker, which keeps a copy of every object, ran out of memory; " + Limits.suggestMoreMemory(0)
                        + ", or leave the checker out with withChecker(false) or --no-check"));
    }
}
