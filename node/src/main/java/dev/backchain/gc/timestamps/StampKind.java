package dev.backchain.gc.timestamps;

import dev.backchain.gc.MessageKind;
import java.util.List;

/** The records of this collector, each with its words. */
enum StampKind implements MessageKind {
    /** Id, stamp. */
    STAMP("A root has reached my proxy for @ at this time."),
    /** How many stamps, and the oldest stamp replaced here since the last {@link #REDO}. */
    STAMPED("I have taken your stamps."),
    /** Clock. */
    TICK("I have begun a collection at this time, and wait for the threshold to reach it."),
    /** View, wave, clock. */
    ASK_REDO("Catch up with this time, then say how old a stamp you have had to replace."),
    /** View, wave, redo, clock, visits. */
    REDO("Since my last answer I have replaced no stamp older than this."),
    /** Threshold, visits. */
    THRESHOLD("Every object with a stamp below this is garbage.");

    static final List<StampKind> ALL = List.of(values());

    private final String saying;

    StampKind(String saying) {
        this.saying = saying;
    }

    @Override
    public String saying() {
        return saying;
    }
}
