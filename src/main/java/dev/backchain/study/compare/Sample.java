package dev.backchain.study.compare;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The runs that differ only in their seed. */
public record Sample(List<Row> rows) {
    /** Of an even number, the median is the lower of the middle two, so that it is some run's figure. */
    public record Spread(long least, long median, long most) {}

    public Combination combination() {
        return rows.get(0).combination();
    }

    /** With the first seed. */
    public Setting setting() {
        return rows.get(0).setting();
    }

    /** How many runs ended in each way. */
    public Map<Row.Outcome, Long> outcomes() {
        return rows.stream().collect(Collectors.groupingBy(Row::outcome, TreeMap::new, Collectors.counting()));
    }

    /** Over the runs that have this figure. */
    public Optional<Spread> spread(Measure measure) {
        List<Long> sorted = rows.stream()
                .flatMap(row -> Stream.ofNullable(row.figures().get(measure)))
                .sorted()
                .toList();
        int last = sorted.size() - 1;
        return last < 0
                ? Optional.empty()
                : Optional.of(new Spread(sorted.get(0), sorted.get(last / 2), sorted.get(last)));
    }
}
