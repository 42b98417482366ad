package dev.backchain.study.explore;

import dev.backchain.text.Suggest;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** The faults that may be added to a given scenario or program. */
public enum FaultKind {
    /** Holds, partitions and broken connections. */
    HOLDS,
    /** Crashes, exclusions and restarts. */
    CRASHES,
    /** Nodes that stand still, and then go on. */
    PAUSES,
    /** Clocks that jump ahead, or stop for a while. */
    SKEWS;

    /** Reads words such as {@code holds}. */
    public static Set<FaultKind> parse(List<String> words) {
        List<String> known = Arrays.stream(values())
                .map(kind -> kind.name().toLowerCase(Locale.ROOT))
                .toList();
        return words.stream()
                .map(word -> valueOf(Suggest.choose("fault", word, known).toUpperCase(Locale.ROOT)))
                .collect(Collectors.toSet());
    }
}
