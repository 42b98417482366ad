package dev.backchain.study.compare;

import dev.backchain.study.ResourceLimits;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayList;
import java.util.List;

/**
 * The result of a comparison.
 *
 * @param title what was played, and on what
 * @param rows one for each run; those that differ only in their seed follow each other
 */
public record Comparison(String title, List<Row> rows) {
    /**
     * Plays all runs. The time limit applies to each. Throws {@link dev.backchain.config.InputException} at once if
     * there are too many.
     */
    public static Comparison play(String title, RunPlan plan, ResourceLimits limits, Narrator narrator) {
        return new Comparison(title, JobRunner.play(plan.jobs(), limits, narrator));
    }

    /** A combination that is refused, or fails the input's expectations, does not make the comparison fail. */
    public boolean ok() {
        return !has(Outcome.FAULT) && !has(Outcome.ENDLESS) && !has(Outcome.ABORTED);
    }

    public boolean has(Outcome outcome) {
        return rows.stream().anyMatch(row -> row.outcome() == outcome);
    }

    /** The values that an axis takes, in rising order. */
    public List<Long> values(Axis axis) {
        return rows.stream()
                .map(Row::setting)
                .filter(setting -> setting.has(axis))
                .map(setting -> setting.get(axis))
                .distinct()
                .sorted()
                .toList();
    }

    public int seeds() {
        return values(Axis.SEED).size();
    }

    /** The axes that apply, in their order. */
    public List<Axis> axes() {
        return rows.stream()
                .flatMap(row -> row.setting().values().keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    public List<Axis> varied() {
        return axes().stream().filter(axis -> values(axis).size() > 1).toList();
    }

    public List<Axis> variedBesideSeed() {
        return varied().stream().filter(axis -> !axis.equals(Axis.SEED)).toList();
    }

    public List<SeedGroup> seedGroups() {
        List<SeedGroup> seedGroups = new ArrayList<>();
        for (int from = 0, seeds = seeds(); from < rows.size(); from += seeds) {
            seedGroups.add(new SeedGroup(rows.subList(from, from + seeds)));
        }
        return seedGroups;
    }
}
