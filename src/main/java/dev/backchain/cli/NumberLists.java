package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.study.compare.Axis;
import dev.backchain.study.compare.RunPlan;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.workload.load.ShapeWorkload;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Reads the flags that hold numbers as {@code compare} does: as lists, such as {@code 1..4,8,16}. */
final class NumberLists {
    private NumberLists() {}

    static Map<Axis, List<Long>> ofCluster(ClusterOptions flags, ClusterConfig common) {
        Map<Axis, List<Long>> axes = new TreeMap<>();
        axes.put(
                Axis.NODES,
                flags.nodes == null
                        ? List.of((long) common.size())
                        : numbers("--nodes", flags.nodes, 1, Limits.MAX_NODES));
        axes.put(
                Axis.SEED,
                flags.seed == null
                        ? List.of(common.seed())
                        : numbers("--seed", flags.seed, Long.MIN_VALUE, Long.MAX_VALUE));
        if (flags.latency != null) {
            axes.put(
                    Axis.LATENCY,
                    Arrays.stream(flags.latency.split(",", -1))
                            .map(time -> Durations.parse(time.strip()).toNanos())
                            .distinct()
                            .toList());
        }
        return axes;
    }

    static List<Long> ofSizes(String flag, String text) {
        return numbers(flag, text, 0, ShapeWorkload.MAX_OBJECTS);
    }

    /** Such as {@code 4}, or {@code 4 to 16}. */
    static String span(List<Long> values) {
        return Collections.min(values) + (values.size() == 1 ? "" : " to " + Collections.max(values));
    }

    static List<Long> numbers(String flag, String text, long min, long max) {
        if (text.matches("(?s).*\\d,0\\d\\d(,.*)?")) {
            throw new InputException(
                    flag + " " + Suggest.quote(text) + ": commas make a list, and cannot mark thousands");
        }
        Set<Long> values = new LinkedHashSet<>();
        for (String item : text.split(",", -1)) {
            String[] ends = item.split("\\.\\.|\u2026", 2);
            long first = Numbers.parse(flag, ends[0].strip(), min, max);
            long last = Numbers.parse(flag, ends[ends.length - 1].strip(), min, max);
            if (first > last) {
                throw new InputException(flag + ": a range counts upward; write " + last + ".." + first);
            }
            // The widest ranges overflow.
            RunPlan.checkSize(last - first < 0 ? Double.MAX_VALUE : last - first + 1.0);
            LongStream.rangeClosed(first, last).forEach(values::add);
            RunPlan.checkSize(values.size());
        }
        return List.copyOf(values);
    }
}
