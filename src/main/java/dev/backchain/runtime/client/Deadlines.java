package dev.backchain.runtime.client;

import dev.backchain.runtime.host.Backend;
import java.util.Collection;
import java.util.function.Consumer;

/** One timer for all open batches of a client. They have the same timeout, so the oldest is always due first. */
final class Deadlines {
    private final Backend backend;
    private final ClientLock lock;
    private final long timeoutNanos;
    private final Collection<Batch> open;
    private final Consumer<Batch> overdue;
    private boolean timerSet;

    /** {@code open} is a live view, oldest first. {@code overdue} must end the batch, and so remove it from that view. */
    Deadlines(Backend backend, ClientLock lock, long timeoutNanos, Collection<Batch> open, Consumer<Batch> overdue) {
        this.backend = backend;
        this.lock = lock;
        this.timeoutNanos = timeoutNanos;
        this.open = open;
        this.overdue = overdue;
    }

    void start(Batch batch) {
        batch.deadlineNanos = backend.nowNanos() + timeoutNanos;
        setTimer();
    }

    /** Makes sure that waiting threads are woken within the timeout. */
    void setTimer() {
        setTimer(timeoutNanos);
    }

    private void setTimer(long delayNanos) {
        if (!timerSet) {
            timerSet = true;
            backend.schedule(delayNanos, () -> lock.signal(this::expire));
        }
    }

    private void expire() {
        timerSet = false;
        while (!open.isEmpty() && !lock.hasEnded()) {
            Batch oldest = open.iterator().next();
            long leftNanos = oldest.deadlineNanos - backend.nowNanos();
            if (leftNanos > 0) {
                setTimer(leftNanos);
                return;
            }
            overdue.accept(oldest);
        }
    }
}
