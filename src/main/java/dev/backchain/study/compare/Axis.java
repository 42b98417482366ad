package dev.backchain.study.compare;

import dev.backchain.text.Durations;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a comparison can vary besides the algorithms. In the list of runs, the last axis in their order changes fastest. */
public final class Axis implements Comparable<Axis> {
    public static final Axis NODES = new Axis(0, "nodes", "nodes", List.of());

    /** Its values are nanoseconds. */
    public static final Axis LATENCY = new Axis(1, "latency", "latencyMicros", List.of());

    public static final Axis LIVE = new Axis(2, "live", "live", List.of());
    public static final Axis OBJECTS = new Axis(3, "objects", "objects", List.of());
    public static final Axis SEED = new Axis(Integer.MAX_VALUE, "seed", "seed", List.of());

    /** All but the parameters. */
    public static final List<Axis> BUILT_IN = List.of(NODES, LATENCY, LIVE, OBJECTS, SEED);

    /** The names of other columns. A program or a scenario has no use for {@code live} and {@code objects}, so those are free. */
    private static final Set<String> TAKEN = Stream.concat(
                    Stream.of(
                            "collector",
                            "allocator",
                            "tracking",
                            "references",
                            "result",
                            "notes",
                            "byKind",
                            "nodes",
                            "latency",
                            "latencyMicros",
                            "seed"),
                    Arrays.stream(Measure.values()).map(Measure::key))
            .collect(Collectors.toSet());

    private final int order;
    private final String name;
    private final String key;
    private final List<String> texts;

    private Axis(int order, String name, String key, List<String> texts) {
        this.order = order;
        this.name = name;
        this.key = key;
        this.texts = texts;
    }

    /**
     * The axis of a {@code --param}.
     *
     * @param index which of the parameters it is
     * @param texts empty if its values are numbers; otherwise each value is an index into these
     */
    public static Axis parameter(int index, String name, List<String> texts) {
        String key = TAKEN.contains(name) ? "param." + name : name;
        return new Axis(BUILT_IN.size() + index, key, key, List.copyOf(texts));
    }

    /** Its name in JSON and CSV. */
    public String key() {
        return key;
    }

    public List<String> texts() {
        return texts;
    }

    /** The value as JSON and CSV give it: a {@link BigDecimal}, or a text. */
    public Object figure(long value) {
        if (!texts.isEmpty()) {
            return word(value);
        }
        return equals(LATENCY) ? BigDecimal.valueOf(value, 3).stripTrailingZeros() : BigDecimal.valueOf(value);
    }

    /** The value as it is written on the command line. */
    public String word(long value) {
        if (!texts.isEmpty()) {
            return texts.get((int) value);
        }
        return equals(LATENCY) ? Durations.format(Duration.ofNanos(value)) : Long.toString(value);
    }

    @Override
    public int compareTo(Axis other) {
        return Integer.compare(order, other.order);
    }

    /** The name of its flag or parameter. */
    @Override
    public String toString() {
        return name;
    }
}
