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
 * Passes the nodes' events to the checker, and ends the cluster if the checker fills the JVM. A checker that has missed
 * events could judge nothing, so it cannot just go on without some.
 */
final class CheckerFeed implements ClusterObserver {
    private static final int EVENTS_BETWEEN_LOOKS = 4096;

    /** More than one event makes the checker keep, but for the slots of a new object. */
    private static final int BYTES_PER_EVENT = 256;

    private static final int MANY_SLOTS = 1 << 12;

    private final Checker checker;
    private final JvmMemory memory = new JvmMemory();
    private final AtomicLong events = new AtomicLong();
    private final AtomicLong slotBytesSoFar = new AtomicLong();

    private volatile Consumer<Throwable> listener = cause -> {};
    private volatile boolean exhausted;

    CheckerFeed(Checker checker) {
        this.checker = checker;
    }

    void onFailure(Consumer<Throwable> action) {
        listener = action;
    }

    @Override
    public void observe(int life, Event event, long id, long first, long second) {
        if (exhausted) {
            return;
        }
        try {
            long slotBytes = event == Event.ALLOCATED && first >= MANY_SLOTS ? first * Long.BYTES : 0;
            if ((events.incrementAndGet() % EVENTS_BETWEEN_LOOKS == 0 || slotBytes > 0) && fillsJvm(slotBytes)) {
                giveUp();
            } else {
                checker.observe(life, event, id, first, second);
            }
        } catch (OutOfMemoryError e) {
            giveUp();
        }
    }

    /** A program may fill the JVM with its own data, and that is no reason to end a small cluster. */
    private boolean fillsJvm(long slotBytes) {
        long smallBytes = memory.maxBytes() / 8;
        return slotBytesSoFar.addAndGet(slotBytes) + events.get() * BYTES_PER_EVENT > smallBytes
                && memory.isNearlyFull(slotBytes + EVENTS_BETWEEN_LOOKS * BYTES_PER_EVENT)
                && checker.estimateBytes() + slotBytes > smallBytes;
    }

    private void giveUp() {
        exhausted = true;
        checker.discard();
        listener.accept(new EnvironmentFailure("the checker, which keeps a copy of every object, ran out of memory; "
                + Limits.suggestMoreMemory(0) + ", or leave the checker out with withChecker(false) or --no-check"));
    }
}
