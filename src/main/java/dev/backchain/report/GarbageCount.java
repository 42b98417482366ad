package dev.backchain.report;

import dev.backchain.check.Checker;
import dev.backchain.dsm.Observer.Event;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Has the checker count the garbage of a heap too large to draw, no more often than the run's own work pays for. */
final class GarbageCount {
    private static final int OBJECTS_PER_EVENT = 4;

    private final LongAdder events = new LongAdder();
    private final LongAdder objects = new LongAdder();
    private volatile @Nullable Checker checker;

    void ask(Checker judge) {
        checker = judge;
    }

    void note(Event event) {
        events.increment();
        if (event == Event.ALLOCATED || event == Event.FREED) {
            objects.add(event == Event.FREED ? -1 : 1);
        }
    }

    /** The count, or -1. */
    long ifDue() {
        return events.sum() * OBJECTS_PER_EVENT > objects.sum() ? now() : -1;
    }

    /** The count, or -1 if there is no checker. */
    long now() {
        Checker judge = checker;
        events.reset();
        return judge == null ? -1 : judge.countGarbage();
    }
}
