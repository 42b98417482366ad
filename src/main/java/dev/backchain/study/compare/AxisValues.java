package dev.backchain.study.compare;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * One value for each axis that applies. Not all do: a scenario has no size, and the latency of sockets cannot be set.
 */
public record AxisValues(Map<Axis, Long> values) {
    static final AxisValues NONE = new AxisValues(Map.of());

    public boolean has(Axis axis) {
        return values.containsKey(axis);
    }

    public long get(Axis axis) {
        return Objects.requireNonNull(values.get(axis));
    }

    /** Such as {@code nodes 4, latency 5ms}. */
    public String describe(List<Axis> axes) {
        return axes.stream().map(axis -> axis + " " + axis.word(get(axis))).collect(Collectors.joining(", "));
    }

    AxisValues with(Axis axis, long value) {
        Map<Axis, Long> changed = new TreeMap<>();
        changed.putAll(values);
        changed.put(axis, value);
        return new AxisValues(Collections.unmodifiableMap(changed));
    }
}
