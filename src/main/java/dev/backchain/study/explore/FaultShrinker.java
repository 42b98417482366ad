package dev.backchain.study.explore;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Leaves out as many of a failing run's faults as will go. The caller does the runs: it plays each {@link #next} list of
 * lines, and then says whether that {@link #failedAgain}.
 */
public final class FaultShrinker {
    private static final int MAX_TRIES = 200;

    private List<String> best;
    private List<String> candidate = List.of();
    private int tries;

    /** The next try leaves out so many lines, which end just before {@link #end}. */
    private int size;

    private int end;
    private boolean hasShrunkInThisRound;

    public FaultShrinker(List<String> lines) {
        best = List.copyOf(lines);
        size = best.size();
        end = best.size();
    }

    /** The fewest lines that are known to fail. */
    public List<String> best() {
        return best;
    }

    /** Empty when there is nothing more to try. The first try has no faults at all. */
    public Optional<List<String>> next() {
        if (end <= 0) {
            size = size > 1 ? (size + 1) / 2 : hasShrunkInThisRound ? 1 : 0;
            end = best.size();
            hasShrunkInThisRound = false;
        }
        if (size == 0 || best.isEmpty() || ++tries > MAX_TRIES) {
            return Optional.empty();
        }
        int first = Math.max(0, end - size);
        candidate = Stream.concat(best.subList(0, first).stream(), best.subList(end, best.size()).stream())
                .toList();
        end = first;
        return Optional.of(candidate);
    }

    /** The lines of the last {@link #next} have failed in the same way. */
    public void failedAgain() {
        best = candidate;
        hasShrunkInThisRound = true;
    }
}
