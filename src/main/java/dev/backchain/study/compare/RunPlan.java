package dev.backchain.study.compare;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.workload.run.Workload;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * The runs that a comparison is to play: each configuration at each setting.
 *
 * @param configs those that differ only in what their collector ignores count as one
 * @param axes the values of each axis that applies; the nodes and the seed always do
 * @param workloads must give a new workload at each call, since runs are played in parallel
 */
public record RunPlan(
        List<ClusterConfig> configs, Map<Axis, List<Long>> axes, Function<AxisValues, Workload> workloads) {
    public static final int MAX_RUNS = 10_000;

    /** Throws {@link InputException} if there are too many. */
    public static void checkSize(double runs) {
        if (runs > MAX_RUNS) {
            throw new InputException("compare plays at most " + MAX_RUNS + " runs, and these lists make more");
        }
    }

    /** Ordered by setting, then by combination, and then by seed. */
    List<Job> jobs() {
        Map<Combination, ClusterConfig> distinct = new LinkedHashMap<>();
        configs.forEach(config -> distinct.putIfAbsent(Combination.of(config), config));
        checkSize(axes.values().stream().mapToDouble(List::size).reduce(distinct.size(), (a, b) -> a * b));
        List<AxisValues> settings = List.of(AxisValues.NONE);
        for (Axis axis : new TreeSet<>(axes.keySet())) {
            settings = axis.equals(Axis.SEED) ? settings : vary(settings, axis);
        }
        List<Job> jobs = new ArrayList<>();
        for (AxisValues setting : settings) {
            for (ClusterConfig config : distinct.values()) {
                boolean first = setting.equals(settings.get(0));
                for (AxisValues seeded : vary(List.of(setting), Axis.SEED)) {
                    jobs.add(new Job(config, seeded, workloads, first));
                    first = false;
                }
            }
        }
        return jobs;
    }

    private List<AxisValues> vary(List<AxisValues> settings, Axis axis) {
        List<Long> values = axes.get(axis);
        return values == null
                ? settings
                : settings.stream()
                        .flatMap(setting -> values.stream().map(value -> setting.with(axis, value)))
                        .toList();
    }
}
