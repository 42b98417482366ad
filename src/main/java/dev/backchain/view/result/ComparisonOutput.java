package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.compare.Axis;
import dev.backchain.study.compare.Combination;
import dev.backchain.study.compare.Comparison;
import dev.backchain.study.compare.Measure;
import dev.backchain.study.compare.Row;
import dev.backchain.study.compare.SeedGroup;
import dev.backchain.text.Numbers;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A comparison as text, CSV or JSON. */
public final class ComparisonOutput {
    private static final int MAX_NOTES_SHOWN = 3;
    private static final int MAX_LINES_OF_A_NOTE = 4;

    /** In CSV the measures from this one on follow the axes, because scripts may rely on the older columns' numbers. */
    private static final Measure FIRST_LATE_COLUMN = Measure.GARBAGE_MEAN;

    private ComparisonOutput() {}

    /**
     * The table for people. Runs that differ only in their seed share a line, and only the axes that vary have a
     * column.
     */
    public static Table table(Comparison comparison) {
        List<Axis> axes = comparison.variedBesideSeed();
        List<String> header = new ArrayList<>(axes.stream().map(Axis::toString).toList());
        boolean showReferences =
                comparison.rows().stream().anyMatch(row -> !row.combination().hasUsualReferences());
        header.addAll(showReferences ? List.of("references") : List.of());
        List<Measure> measures = Arrays.stream(Measure.values())
                .filter(measure -> measure != Measure.DEAREST_STEP
                        || comparison.rows().stream()
                                .anyMatch(row -> row.figures().containsKey(measure)))
                .toList();
        header.addAll(header(measures, Measure::heading));
        Table table = new Table(header);
        for (SeedGroup group : comparison.seedGroups()) {
            List<Object> cells = new ArrayList<>();
            for (Axis axis : axes) {
                long value = group.setting().get(axis);
                cells.add(axis.equals(Axis.LATENCY) ? axis.word(value) : axis.figure(value));
            }
            cells.addAll(showReferences ? List.of(group.combination().references()) : List.of());
            cells.addAll(cells(
                    group.combination(),
                    results(group),
                    measures,
                    measure -> group.spread(measure)
                            .map(spread -> plain(spread.median()))
                            .orElse(null)));
            table.row(cells.toArray());
        }
        return table;
    }

    /** Such as {@code ok}, or {@code 19 ok, 1 fault} if the seeds differ. */
    public static String results(SeedGroup group) {
        Map<Row.Outcome, Long> counts = group.outcomes();
        return counts.entrySet().stream()
                .map(each -> (counts.size() == 1 ? "" : each.getValue() + " ") + each.getKey())
                .collect(Collectors.joining(", "));
    }

    /**
     * The notes, by a heading that names their run. If several runs of a combination have the same outcome, only the
     * first is listed.
     */
    public static Map<String, List<String>> notes(Comparison comparison) {
        Map<List<?>, List<Row>> similarRows = new LinkedHashMap<>();
        for (Row row : comparison.rows()) {
            if (!row.notes().isEmpty()) {
                similarRows
                        .computeIfAbsent(List.of(row.combination(), row.outcome()), first -> new ArrayList<>())
                        .add(row);
            }
        }
        List<Axis> axes = comparison.varied();
        Map<String, List<String>> notes = new LinkedHashMap<>();
        for (List<Row> rows : similarRows.values()) {
            Row row = rows.get(0);
            notes.put(
                    row.combination()
                            + (axes.isEmpty() ? "" : ", " + row.setting().describe(axes))
                            + (rows.size() == 1 ? "" : ", and " + Numbers.count(rows.size() - 1, "more run")),
                    row.notes());
        }
        return notes;
    }

    public static void printText(Comparison comparison, PrintWriter out) {
        out.println(comparison.title());
        out.println();
        table(comparison).printText(out);
        out.println();
        out.println("Delays (median and longest) and pauses are in microseconds."
                + (comparison.seeds() == 1 ? "" : " Each figure is the median of " + comparison.seeds() + " seeds."));
        notes(comparison).forEach((heading, notes) -> {
            out.println(heading + ":");
            notes.stream()
                    .limit(MAX_NOTES_SHOWN)
                    .forEach(note -> note.lines().limit(MAX_LINES_OF_A_NOTE).forEach(line -> out.println("  " + line)));
            if (notes.size() > MAX_NOTES_SHOWN) {
                out.println("  and " + (notes.size() - MAX_NOTES_SHOWN) + " more; --json lists all");
            }
        });
    }

    public static void printCsv(Comparison comparison, PrintWriter out) {
        List<Measure> all = List.of(Measure.values());
        List<Measure> early = all.subList(0, all.indexOf(FIRST_LATE_COLUMN));
        List<Measure> late = all.subList(early.size(), all.size());
        Collection<Axis> axes = columns(comparison);
        List<String> header = header(early, Measure::key);
        header.add("references");
        axes.forEach(axis -> header.add(axis.key()));
        late.forEach(measure -> header.add(measure.key()));
        header.add("notes");
        Table table = new Table(header);
        for (Row row : comparison.rows()) {
            List<Object> cells = cells(row.combination(), row.outcome().toString(), early, row.figures()::get);
            cells.add(row.combination().references());
            axes.forEach(axis -> cells.add(
                    row.setting().has(axis) ? axis.figure(row.setting().get(axis)) : ""));
            late.forEach(measure ->
                    cells.add(Objects.<Object>requireNonNullElse(row.figures().get(measure), "")));
            cells.add(String.join("; ", row.notes()).replaceAll("\\s*\n\\s*", "; "));
            table.row(cells.toArray());
        }
        table.printCsv(out);
    }

    public static void printJson(Comparison comparison, PrintWriter out) {
        JsonResults.print(List.of(comparison), out, (json, ignored) -> {
            json.writeBooleanField("ok", comparison.ok());
            json.writeStringField("title", comparison.title());
            json.writeArrayFieldStart("results");
            Collection<Axis> axes = columns(comparison);
            for (Row row : comparison.rows()) {
                write(row, axes, json);
            }
            json.writeEndArray();
        });
    }

    /** The built-in axes and then the parameters. A parameter takes the place of a built-in axis of its name. */
    private static Collection<Axis> columns(Comparison comparison) {
        Map<String, Axis> byKey = new LinkedHashMap<>();
        Stream.concat(Axis.BUILT_IN.stream(), comparison.axes().stream()).forEach(axis -> byKey.put(axis.key(), axis));
        return byKey.values();
    }

    /** Without a fraction of zero, and without the noise of binary arithmetic. */
    private static Number plain(double value) {
        return BigDecimal.valueOf(value).setScale(9, RoundingMode.HALF_UP).stripTrailingZeros();
    }

    private static void writeField(String name, @Nullable Object value, JsonGenerator json) throws IOException {
        if (value instanceof BigDecimal decimal) {
            json.writeFieldName(name);
            json.writeNumber(decimal.toPlainString());
        } else {
            json.writeObjectField(name, value);
        }
    }

    private static void write(Row row, Collection<Axis> axes, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("collector", row.combination().collector());
        json.writeStringField("references", row.combination().references());
        json.writeStringField("allocator", row.combination().allocator());
        json.writeStringField("tracking", row.combination().tracking());
        for (Axis axis : axes) {
            writeField(
                    axis.key(),
                    row.setting().has(axis) ? axis.figure(row.setting().get(axis)) : null,
                    json);
        }
        json.writeStringField("result", row.outcome().toString());
        for (Measure measure : Measure.values()) {
            writeField(measure.key(), row.figures().get(measure), json);
        }
        ResultJson.writeKinds(row.messagesByKind(), row.bytesByKind(), json);
        json.writeArrayFieldStart("notes");
        for (String note : row.notes()) {
            json.writeString(note);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static List<String> header(List<Measure> measures, Function<Measure, String> name) {
        List<String> header = new ArrayList<>(List.of("collector", "allocator", "tracking", "result"));
        for (Measure measure : measures) {
            header.add(name.apply(measure));
        }
        return header;
    }

    private static List<Object> cells(
            Combination combination,
            String result,
            List<Measure> measures,
            Function<Measure, @Nullable Number> figures) {
        List<Object> cells = new ArrayList<>(
                List.of(combination.collector(), combination.allocator(), combination.tracking(), result));
        for (Measure measure : measures) {
            Number figure = figures.apply(measure);
            cells.add(figure == null ? "" : figure);
        }
        return cells;
    }
}
