package dev.backchain.dsm;

import java.util.ArrayList;
import java.util.List;

/** Work that found the heap full, and waits for the collector to make room. */
public final class Starving {
    /** One piece of such work. */
    public interface Work {
        /** Returns whether it is over. On the last try it is, if only by reporting out-of-memory. */
        boolean attempt(boolean lastTry);
    }

    private List<Work> waiting = new ArrayList<>();

    /** Tries the work now, and keeps it if it needs memory. */
    void run(Work work) {
        if (!work.attempt(false)) {
            add(work);
        }
    }

    void add(Work work) {
        waiting.add(work);
    }

    public boolean isEmpty() {
        return waiting.isEmpty();
    }

    public List<Work> takeAll() {
        List<Work> taken = waiting;
        waiting = new ArrayList<>();
        return taken;
    }
}
