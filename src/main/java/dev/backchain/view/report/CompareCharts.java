package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.compare.Axis;
import dev.backchain.study.compare.Combination;
import dev.backchain.study.compare.Comparison;
import dev.backchain.study.compare.Measure;
import dev.backchain.study.compare.Row;
import dev.backchain.study.compare.SeedGroup;
import dev.backchain.text.Numbers;
import dev.backchain.view.result.ComparisonOutput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The report of {@code compare}. It plots each measure against the axes that were varied. If none was, it draws a bar
 * for each combination.
 */
public final class CompareCharts {
    private static final int MAX_NOTICES = 12;
    private static final int MAX_KIND_CHARTS = 12;

    private final Comparison comparison;
    private final List<SeedGroup> played;
    private final List<Measure> measures;
    private final List<Function<Combination, String>> nameParts;

    private CompareCharts(Comparison comparison) {
        this.comparison = comparison;
        this.played = comparison.seedGroups().stream()
                .filter(group -> !group.outcomes().keySet().equals(Set.of(Row.Outcome.REFUSED)))
                .toList();
        // A chart of nothing but zeros says no more than the table.
        this.measures = Arrays.stream(Measure.values())
                .filter(measure -> comparison.rows().stream()
                        .anyMatch(row -> row.figures().getOrDefault(measure, 0L).doubleValue() > 0))
                .toList();
        this.nameParts = nameParts(played);
    }

    public static void write(Path file, Comparison comparison) {
        CompareCharts page = new CompareCharts(comparison);
        Charts charts = new Charts();
        if (comparison.variedBesideSeed().isEmpty()) {
            page.measures.forEach(measure -> page.addBars(measure, charts));
        } else {
            charts.sweep(page::writeSweep);
        }
        page.addKinds(charts);
        charts.write(
                file,
                comparison.title(),
                page.settings(),
                page.notices(),
                ComparisonOutput.table(comparison).withUnits(headingUnits()));
    }

    /** Of the table's columns, those whose heading does not name the unit already. */
    private static Map<String, String> headingUnits() {
        return Arrays.stream(Measure.values())
                .filter(measure -> !measure.heading().contains(unit(measure)))
                .collect(Collectors.toMap(Measure::heading, CompareCharts::unit));
    }

    private static String unit(Measure measure) {
        return switch (measure) {
            case FREED, GARBAGE_LEFT, GARBAGE_MEAN, GARBAGE_PEAK -> "objects";
            case DELAY_P50, DELAY_MAX, PAUSE_P99, PAUSE_MAX -> "µs";
            case VISITED -> "blocks";
            case DEAREST_STEP -> "visits";
            case MESSAGES, MUTATOR_MESSAGES, BUSIEST_NODE -> "messages";
            case BYTES, PEAK_BYTES -> "bytes";
            case NODES -> "nodes";
            case INVALIDATIONS -> "replicas";
            case MILLIS -> "ms";
        };
    }

    private void addBars(Measure measure, Charts charts) {
        boolean seeded = comparison.seeds() > 1;
        List<Charts.Row> bars = new ArrayList<>();
        for (SeedGroup group : played) {
            List<Double> spread = spread(group, measure);
            bars.add(new Charts.Row(
                    name(group) + (isOk(group) ? "" : " (" + ComparisonOutput.results(group) + ")"),
                    seeded || spread.isEmpty() ? spread : spread.subList(0, 1)));
        }
        String note = measure == Measure.FREED ? "Longer is better." : "Shorter is better.";
        if (seeded) {
            charts.spreads(title(measure), note + " A line spans the seeds, from least to most.", unit(measure), bars);
        } else {
            charts.bars(title(measure), note, unit(measure), List.of(measure.heading()), bars);
        }
    }

    /** For each combination, the kinds of its last run. */
    private void addKinds(Charts charts) {
        Map<String, Row> lastRuns = new LinkedHashMap<>();
        played.forEach(group -> lastRuns.put(name(group), group.rows().get(0)));
        lastRuns.entrySet().stream().limit(MAX_KIND_CHARTS).forEach(run -> {
            List<Charts.Row> bars = run.getValue().messagesByKind().entrySet().stream()
                    .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                    .map(kind -> new Charts.Row(Json.clipName(kind.getKey()), List.of(kind.getValue())))
                    .toList();
            if (!bars.isEmpty()) {
                charts.bars(
                        "Messages by kind: " + Json.clip(run.getKey()),
                        run.getValue().setting().describe(comparison.varied()),
                        "messages",
                        List.of("sent"),
                        bars);
            }
        });
    }

    private void writeSweep(JsonGenerator json) throws IOException {
        List<Axis> axes = comparison.variedBesideSeed();
        json.writeNumberField("seeds", comparison.seeds());
        Json.strings(json, "axes", axes.stream().map(Axis::toString).toList());
        Json.strings(
                json, "measures", measures.stream().map(CompareCharts::title).toList());
        Json.strings(json, "units", measures.stream().map(CompareCharts::unit).toList());
        json.writeObjectFieldStart("texts");
        for (Axis axis : axes) {
            Json.strings(
                    json,
                    axis.toString(),
                    axis.texts().stream().map(Json::clipName).toList());
        }
        json.writeEndObject();
        json.writeArrayFieldStart("samples");
        for (SeedGroup group : played) {
            json.writeStartObject();
            json.writeStringField("name", Json.clip(name(group)));
            json.writeBooleanField("ok", isOk(group));
            Json.numbers(json, "at", axes.stream().map(group.setting()::get).toList());
            json.writeArrayFieldStart("spreads");
            for (Measure measure : measures) {
                double[] spread = spread(group, measure).stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray();
                json.writeArray(spread, 0, spread.length);
            }
            json.writeEndArray();
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static List<Double> spread(SeedGroup group, Measure measure) {
        return group.spread(measure)
                .map(it -> List.of(it.min(), it.median(), it.max()))
                .orElse(List.of());
    }

    private static boolean isOk(SeedGroup group) {
        return group.outcomes().keySet().equals(Set.of(Row.Outcome.OK));
    }

    private static String title(Measure measure) {
        return measure.title().substring(0, 1).toUpperCase(Locale.ROOT)
                + measure.title().substring(1);
    }

    private String name(SeedGroup group) {
        return nameParts.stream().map(part -> part.apply(group.combination())).collect(Collectors.joining(", "));
    }

    /**
     * The parts of a combination's name: the collector, and anything else that differs between combinations with the
     * same collector.
     */
    private static List<Function<Combination, String>> nameParts(List<SeedGroup> seedGroups) {
        List<Combination> all =
                seedGroups.stream().map(SeedGroup::combination).distinct().toList();
        long collectors = all.stream().map(Combination::collector).distinct().count();
        List<Function<Combination, String>> parts = new ArrayList<>(List.of(Combination::collector));
        for (Function<Combination, String> part : List.<Function<Combination, String>>of(
                Combination::references, Combination::allocator, Combination::tracking)) {
            long pairs = all.stream()
                    .map(it -> List.of(it.collector(), part.apply(it)))
                    .distinct()
                    .count();
            if (pairs > collectors) {
                parts.add(part);
            }
        }
        return parts;
    }

    private List<String> settings() {
        List<String> settings =
                new ArrayList<>(List.of(Numbers.count(comparison.rows().size(), "run")));
        for (Axis axis : comparison.axes()) {
            List<Long> values = comparison.values(axis);
            if (values.size() == 1) {
                settings.add(Json.clipName(axis + " " + axis.word(values.get(0))));
            }
        }
        addIfShared(settings, "references", Combination::references);
        addIfShared(settings, "allocator", Combination::allocator);
        if (comparison.seeds() > 1) {
            settings.add(comparison.seeds() + " seeds, with medians in the table");
        }
        return settings;
    }

    private void addIfShared(List<String> settings, String name, Function<Combination, String> part) {
        List<String> values =
                played.stream().map(SeedGroup::combination).map(part).distinct().toList();
        if (values.size() == 1) {
            settings.add(name + " " + values.get(0));
        }
    }

    private List<String> notices() {
        List<String> notices = new ArrayList<>();
        ComparisonOutput.notes(comparison)
                .forEach((heading, notes) -> notices.add(
                        heading + ": " + notes.get(0).lines().findFirst().orElse("")));
        if (notices.size() > MAX_NOTICES) {
            String rest = "and " + (notices.size() - MAX_NOTICES) + " more; --json lists all";
            notices.subList(MAX_NOTICES, notices.size()).clear();
            notices.add(rest);
        }
        return notices;
    }
}
