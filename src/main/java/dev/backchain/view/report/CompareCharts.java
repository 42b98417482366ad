package dev.backchain.view.report;

import dev.backchain.study.compare.Combination;
import dev.backchain.study.compare.Comparison;
import dev.backchain.study.compare.Measure;
import dev.backchain.study.compare.Row;
import dev.backchain.view.result.ComparisonOutput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** The report of {@code compare}: one chart for each measure, with a bar for each combination. */
public final class CompareCharts {
    private static final int MOST_NOTICES = 12;

    private CompareCharts() {}

    public static void write(Path file, Comparison comparison) {
        Charts charts = new Charts();
        List<Row> played = comparison.rows().stream()
                .filter(row -> row.outcome() != Row.Outcome.REFUSED)
                .toList();
        Function<Row, String> names = names(played);
        for (Measure measure : Measure.values()) {
            List<Charts.Row> bars = played.stream()
                    .map(row -> new Charts.Row(
                            names.apply(row),
                            Stream.ofNullable(row.figures().get(measure)).toList()))
                    .toList();
            // A chart without a single bar says nothing that the table does not.
            if (played.stream().anyMatch(row -> row.figures().getOrDefault(measure, 0L) > 0)) {
                String title = measure.title().substring(0, 1).toUpperCase(Locale.ROOT)
                        + measure.title().substring(1);
                charts.bars(
                        title,
                        measure == Measure.FREED ? "Longer is better." : "Shorter is better.",
                        List.of(measure.heading()),
                        bars);
            }
        }
        charts.write(file, comparison.title(), List.of(), notices(comparison), ComparisonOutput.table(comparison));
    }

    /** A row's collector, and whatever else differs between rows of one collector. */
    private static Function<Row, String> names(List<Row> rows) {
        List<Function<Combination, String>> parts = new ArrayList<>(List.of(Combination::collector));
        long collectors = rows.stream()
                .map(row -> row.combination().collector())
                .distinct()
                .count();
        for (Function<Combination, String> part :
                List.<Function<Combination, String>>of(Combination::allocator, Combination::tracking)) {
            if (rows.stream()
                            .map(Row::combination)
                            .map(it -> List.of(it.collector(), part.apply(it)))
                            .distinct()
                            .count()
                    > collectors) {
                parts.add(part);
            }
        }
        return row -> String.join(
                        ", ",
                        parts.stream()
                                .map(part -> part.apply(row.combination()))
                                .toList())
                + (row.outcome() == Row.Outcome.OK ? "" : " (" + row.outcome() + ")");
    }

    private static List<String> notices(Comparison comparison) {
        List<String> notices = new ArrayList<>(comparison.rows().stream()
                .filter(row -> !row.notes().isEmpty())
                .map(row -> row.combination() + ": "
                        + row.notes().get(0).lines().findFirst().orElse(""))
                .toList());
        if (notices.size() > MOST_NOTICES) {
            String rest = "and " + (notices.size() - MOST_NOTICES) + " more; --json lists all";
            notices.subList(MOST_NOTICES, notices.size()).clear();
            notices.add(rest);
        }
        return notices;
    }
}
