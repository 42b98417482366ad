package dev.backchain.study.compare;

import dev.backchain.study.ResourceLimits;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What came of a sweep.
 *
 * @param title what was played, and on what
 * @param rows one for each run; those that differ only in their seed follow each other
 */
public record Comparison(String title, List<Row> rows) {
    /** Throws {@link dev.backchain.config.InputException} at once if the sweep is too large. The time limit is each run's. */
    public static Comparison play(String title, RunPlan lineup, ResourceLimits effort, Narrator narrator) {
        return new Comparison(title, JobRunner.play(lineup.jobs(), effort, narrator));
    }

    /** A combination that is refused, or fails the input's expectations, is a result like any other. */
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

    public List<Axis> varied() {
        return Arrays.stream(Axis.values())
                .filter(axis -> values(axis).size() > 1)
                .toList();
    }

    public List<Axis> variedBesideSeed() {
        return varied().stream().filter(axis -> axis != Axis.SEED).toList();
    }

    public List<Sample> samples() {
        List<Sample> samples = new ArrayList<>();
        for (int from = 0, seeds = seeds(); from < rows.size(); from += seeds) {
            samples.add(new Sample(rows.subList(from, from + seeds)));
        }
        return samples;
    }
}
