package dev.backchain.study.compare;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What came of one run.
 *
 * @param figures lacks what was not measured: everything unless the run came to its end, and the delay when nothing was
 *     freed
 * @param notes why it was refused or failed, which expectations were false, or what garbage it leaves
 */
public record Row(
        Combination combination, Setting setting, Outcome outcome, Map<Measure, Long> figures, List<String> notes) {
    /** How it ended. */
    public enum Outcome {
        OK,
        /** A statement or an expectation of the input did not hold under this combination. */
        UNMET,
        /** The combination cannot work. */
        REFUSED,
        /** The checker found a broken promise, or a node threw an exception. */
        FAULT,
        /** It did not come to rest, or not within the time limit. */
        ENDLESS,
        /** The JVM ran out of memory, or a node would not start. */
        ABORTED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
