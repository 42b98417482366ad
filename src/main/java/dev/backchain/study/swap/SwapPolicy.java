package dev.backchain.study.swap;

import dev.backchain.text.Suggest;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Chooses the program to swap out. Among equals, it takes the one that has not run for longest. */
public enum SwapPolicy {
    OLDEST,
    LEAST_RECENT,
    LARGEST,
    BLOCKED,
    PRIORITY;

    /** Reads names, among which may be {@code all}. No name means all too. */
    public static List<SwapPolicy> parse(List<String> names) {
        if (names.isEmpty() || names.contains("all")) {
            return List.of(values());
        }
        List<String> labels = Arrays.stream(values()).map(SwapPolicy::label).toList();
        return names.stream()
                .map(name -> values()[labels.indexOf(Suggest.choose("policy", name.strip(), labels))])
                .distinct()
                .toList();
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    ProgramState victim(Collection<ProgramState> inMemory) {
        return Collections.min(
                inMemory, Comparator.comparingLong(this::score).thenComparingLong(resident -> resident.ranAt));
    }

    /** The program with the lowest score is swapped out. */
    private long score(ProgramState resident) {
        int ready = resident.blocked ? 0 : 1;
        return switch (this) {
            case OLDEST -> resident.loadedAt;
            case LEAST_RECENT -> 0;
            case LARGEST -> -resident.job.bytes();
            case BLOCKED -> ready;
            case PRIORITY -> 2L * resident.job.priority() + ready;
        };
    }
}
