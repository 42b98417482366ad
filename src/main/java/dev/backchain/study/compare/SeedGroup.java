package dev.backchain.study.compare;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The runs that differ only in their seed. */
public record SeedGroup(List<Row> rows) {
    /**
     * With an even number of runs, the median is halfway between the middle two. */
    public record Spread(double min, double median, double max) {}

    public Combination combination() {
        return rows.get(0).combination();
    }

    /** The setting of the first run. */
    public AxisValues setting() {
        return rows.get(0).setting();
    }

    /** How many runs ended in each way. */
    public Map<Row.Outcome, Long> outcomes() {
        return rows.stream().collect(Collectors.groupingBy(Row::outcome, TreeMap::new, Collectors.counting()));
    }

    /** The spread of a figure over the runs that have it. */
    public Optional<Spread> spread(Measure measure) {
        List<Double> sorted = rows.stream()
                .flatMap(row -> Stream.ofNullable(row.figures().get(measure)))
                .map(Number::doubleValue)
                .sorted()
                .toList();
        int last = sorted.size() - 1;
        return last < 0
                ? Optional.empty()
                : Optional.of(new Spread(
                        sorted.get(0), (sorted.get(last / 2) + sorted.get((last + 1) / 2)) / 2, sorted.get(last)));
    }
}
