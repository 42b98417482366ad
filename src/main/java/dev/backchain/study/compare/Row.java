package dev.backchain.study.compare;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The result of one run.
 *
 * @param figures empty unless the run finished; the delays are also missing if nothing was freed
 *
 * @param notes why it was refused or failed, which expectations were false, or what garbage it leaves
 */
public record Row(
        Combination combination,
        AxisValues setting,
        Outcome outcome,
        Map<Measure, Number> figures,
        Map<String, Long> messagesByKind,
        Map<String, Long> bytesByKind,
        List<String> notes) {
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
