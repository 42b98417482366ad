package dev.backchain.view.report;

import dev.backchain.check.Checker;
import dev.backchain.dsm.Observer.Event;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * How many objects have died, freed or not, in a heap too large to draw. The checker has to walk all of it to say, so it
 * is asked only when the program has done enough to pay for that, or has paused.
 */
final class GarbageCount {
    private static final int OBJECTS_PER_CHANGE = 4;
    private static final int LOOKS_BETWEEN_PAUSES = 16;

    private final LongAdder changes = new LongAdder();
    private final LongAdder allocated = new LongAdder();
    private final LongAdder freed = new LongAdder();
    private @Nullable Checker checker;
    private long changesAtLastLook;
    private long looks;
    private long dead;

    synchronized void ask(Checker judge) {
        checker = judge;
    }

    void note(Event event) {
        switch (event) {
            case ALLOCATED -> allocated.increment();
            case FREED -> freed.increment();
            case CONDEMNED, LOADED -> {}
            default -> changes.increment();
        }
    }

    /** A node's loss makes garbage too. */
    void noteFault() {
        changes.increment();
    }

    /** The count, or -1 if it is not known. */
    synchronized long ifKnown() {
        long changed = changes.sum();
        boolean paused = changed == changesAtLastLook && ++looks >= LOOKS_BETWEEN_PAUSES;
        changesAtLastLook = changed;
        if (changed == 0 && checker != null) {
            return dead;
        }
        return paused || changed * OBJECTS_PER_CHANGE > allocated.sum() - freed.sum() ? now() : -1;
    }

    /** The count, or -1 if there is no checker. */
    synchronized long now() {
        if (checker == null) {
            return -1;
        }
        changes.reset();
        looks = 0;
        dead = checker.countGarbage() + freed.sum();
        return dead;
    }
}
