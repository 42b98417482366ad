package dev.backchain.workload.edges;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** Chooses the separator for some rows. Where several split them, the right one makes targets that are sources too. */
final class SeparatorGuess {
    /**
     * Two ids with spaces between them, and then KONECT's weights or NetworkX's attributes; or two tuples. The rest of
     * such a line may contain other separators.
     */
    private static final Pattern SPACES_FIRST =
            Pattern.compile("\\s*+(\\d++ ++\\d++\\s|[^\\s,;]++ ++[^\\s,;]++ ++\\{|\\([^()]*+\\) ++\\()");

    private SeparatorGuess() {}

    static Separator of(List<Row> rows) {
        if (2
                        * rows.stream()
                                .filter(row -> SPACES_FIRST.matcher(row.text()).lookingAt())
                                .count()
                > rows.size()) {
            return Separator.SPACE;
        }
        List<Separator> candidates = candidates(rows);
        if (candidates.contains(Separator.TAB)) {
            // Tabs may also stand around an arrow.
            boolean arrows = candidates.contains(Separator.ARROW)
                    && new Cells(rows, Separator.TAB).column(1).stream().allMatch(Cells::isArrow);
            return arrows ? Separator.ARROW : Separator.TAB;
        }
        if (candidates.size() < 2) {
            return candidates.isEmpty() ? Separator.SPACE : candidates.get(0);
        }
        return candidates.stream()
                .map(separator -> score(rows, separator, candidates))
                .filter(score -> score.separator != Separator.SPACE || score.idsWithOtherSeparator == 0)
                .min(Comparator.<Score>comparingLong(score -> -score.sharedIds)
                        .thenComparingLong(Score::idsWithOtherSeparator)
                        .thenComparing(Score::separator))
                .map(Score::separator)
                .orElse(Separator.SPACE);
    }

    /** The separators that split most of the rows. */
    static List<Separator> candidates(List<Row> rows) {
        return Arrays.stream(Separator.values())
                .filter(separator ->
                        2 * rows.stream().filter(row -> splits(separator, row)).count() > rows.size())
                .toList();
    }

    private static boolean splits(Separator separator, Row row) {
        return (separator == Separator.SPACE || separator.occursIn(row.text()))
                && separator.split(row.text().strip()).size() >= 2;
    }

    private record Score(Separator separator, long sharedIds, long idsWithOtherSeparator) {}

    private static Score score(List<Row> rows, Separator separator, List<Separator> candidates) {
        Cells cells = new Cells(rows, separator);
        long suspect = cells.rows().stream()
                .flatMap(row -> row.stream().limit(2))
                .filter(id -> candidates.stream().anyMatch(other -> other != separator && isStray(other, id)))
                .count();
        return new Score(separator, cells.shared(0, 1), suspect);
    }

    /** Names often have spaces in them, and the ids of genes have pipes. */
    private static boolean isStray(Separator separator, String id) {
        return switch (separator) {
            case SPACE -> false;
            case PIPE -> id.equals("|");
            default -> separator.occursIn(id) || Cells.isArrow(id);
        };
    }
}
