package dev.backchain.view.report;

import dev.backchain.check.Checker;
import dev.backchain.dsm.Observer.Event;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Counts the objects that have died, freed or not, for a heap that is too large to draw. The checker must walk the
 * whole heap to count them. So it is asked only after many changes, or when the program has paused.
 */
final class GarbageCount {
    private static final int OBJECTS_WALKED_PER_CHANGE = 4;
    private static final int MIN_CALLS_BETWEEN_IDLE_COUNTS = 16;

    private final LongAdder changes = new LongAdder();
    private final LongAdder allocated = new LongAdder();
    private final LongAdder freed = new LongAdder();
    private @Nullable Checker checker;
    private long changesAtLastCall;
    private long callsSinceCount;
    private long dead;

    synchronized void useChecker(Checker checker) {
        this.checker = checker;
    }

    void note(Event event) {
        switch (event) {
            case ALLOCATED -> allocated.increment();
            case FREED -> freed.increment();
            case CONDEMNED, LOADED -> {}
            default -> changes.increment();
        }
    }

    /** Losing a node makes garbage too. */
    void noteFault() {
        changes.increment();
    }

    /** The count if it is unchanged or worth taking again now, and otherwise -1. */
    synchronized long ifKnown() {
        long changed = changes.sum();
        boolean paused = changed == changesAtLastCall && ++callsSinceCount >= MIN_CALLS_BETWEEN_IDLE_COUNTS;
        changesAtLastCall = changed;
        if (changed == 0 && checker != null) {
            return dead;
        }
        return paused || changed * OBJECTS_WALKED_PER_CHANGE > allocated.sum() - freed.sum() ? countNow() : -1;
    }

    /** The count, or -1 if there is no checker. */
    synchronized long countNow() {
        if (checker == null) {
            return -1;
        }
        changes.reset();
        callsSinceCount = 0;
        dead = checker.countGarbage() + freed.sum();
        return dead;
    }
}
