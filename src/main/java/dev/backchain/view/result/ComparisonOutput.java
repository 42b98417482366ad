package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.compare.Combination;
import dev.backchain.study.compare.Comparison;
import dev.backchain.study.compare.Measure;
import dev.backchain.study.compare.Row;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A comparison as text, CSV or JSON. */
public final class ComparisonOutput {
    private static final int MAX_NOTES_SHOWN = 3;

    private ComparisonOutput() {}

    public static Table table(Comparison comparison) {
        Table table = new Table(header(Measure::heading));
        comparison.rows().forEach(row -> table.row(cells(row).toArray()));
        return table;
    }

    public static void printText(Comparison comparison, PrintWriter out) {
        out.println(comparison.title());
        out.println();
        table(comparison).printText(out);
        out.println();
        out.println("Delays (median and longest) and pauses are in microseconds.");
        for (Row row : comparison.rows()) {
            List<String> notes = row.notes();
            if (!notes.isEmpty()) {
                out.println(row.combination() + ":");
            }
            notes.stream()
                    .limit(MAX_NOTES_SHOWN)
                    .forEach(note -> out.println("  " + note.lines().findFirst().orElse("")));
            if (notes.size() > MAX_NOTES_SHOWN) {
                out.println("  and " + (notes.size() - MAX_NOTES_SHOWN) + " more; --json lists all");
            }
        }
    }

    public static void printCsv(Comparison comparison, PrintWriter out) {
        List<String> header = header(Measure::key);
        header.add("notes");
        Table table = new Table(header);
        for (Row row : comparison.rows()) {
            List<Object> cells = cells(row);
            cells.add(String.join("; ", row.notes()).replaceAll("\\s*\n\\s*", "; "));
            table.row(cells.toArray());
        }
        table.printCsv(out);
    }

    public static void printJson(Comparison comparison, PrintWriter out) {
        JsonResults.print(List.of(comparison), out, (json, same) -> {
            json.writeBooleanField("ok", comparison.ok());
            json.writeStringField("title", comparison.title());
            json.writeArrayFieldStart("results");
            for (Row row : comparison.rows()) {
                write(row, json);
            }
            json.writeEndArray();
        });
    }

    private static void write(Row row, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("collector", row.combination().collector());
        json.writeStringField("allocator", row.combination().allocator());
        json.writeStringField("tracking", row.combination().tracking());
        json.writeStringField("result", row.outcome().toString());
        for (Measure measure : Measure.values()) {
            json.writeObjectField(measure.key(), row.figures().get(measure));
        }
        json.writeArrayFieldStart("notes");
        for (String note : row.notes()) {
            json.writeString(note);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static List<String> header(Function<Measure, String> name) {
        List<String> header = new ArrayList<>(List.of("collector", "allocator", "tracking", "result"));
        for (Measure measure : Measure.values()) {
            header.add(name.apply(measure));
        }
        return header;
    }

    private static List<Object> cells(Row row) {
        Combination combination = row.combination();
        List<Object> cells = new ArrayList<>(
                List.of(combination.collector(), combination.allocator(), combination.tracking(), row.outcome()));
        for (Measure measure : Measure.values()) {
            Long figure = row.figures().get(measure);
            cells.add(figure == null ? "" : figure);
        }
        return cells;
    }
}
