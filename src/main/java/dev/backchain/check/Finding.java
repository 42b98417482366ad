package dev.backchain.check;

import java.util.List;
import java.util.function.LongFunction;

/**
 * A broken promise.
 *
 * @param template a sentence with {@code %s} for each of the ids, so that callers can use their own labels
 */
public record Finding(Kind kind, String template, List<Long> ids) {
    /** Which promise. */
    public enum Kind {
        PREMATURE_FREE,
        GARBAGE_LEFT,
        WRONG_VALUE,
        WRONG_ERROR,
        OVERDUE,
        COST,
        INVARIANT,
        BOOKKEEPING
    }

    public static Finding of(Kind kind, String template, Long... ids) {
        return new Finding(kind, template, List.of(ids));
    }

    public String describe(LongFunction<String> names) {
        return template.formatted(ids.stream().map(names::apply).toArray());
    }
}
