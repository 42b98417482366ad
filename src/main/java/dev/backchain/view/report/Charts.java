package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A page of charts below the table that they come from. */
final class Charts {
    /** One bar, line or map. */
    record Row(String label, List<? extends Number> values) {}

    private final List<Json.Fields> charts = new ArrayList<>();

    /** Each row has a value for each part, and the parts are stacked. */
    void bars(String title, String note, String unit, List<String> parts, List<Row> rows) {
        add("bars", title, note, rows, json -> {
            json.writeStringField("unit", unit);
            Json.strings(json, "parts", parts);
        });
    }

    /** A row's values alternate between x and y. The first row is the baseline for the others. */
    void lines(String title, String note, String x, String y, List<Row> rows) {
        add("lines", title, note, rows, json -> {
            json.writeStringField("x", x);
            json.writeStringField("y", y);
        });
    }

    /** A row's values say how full each equal part of the span is, in per cent. */
    void maps(String title, String note, long spanBytes, List<Row> rows) {
        add("maps", title, note, rows, json -> json.writeNumberField("spanBytes", spanBytes));
    }

    /** {@code steps} writes the runs that the reader steps through. */
    void steps(Json.Fields steps) {
        add("steps", "", "", List.of(), steps);
    }

    /** {@code data} writes the axes, the measures, and the samples that the page plots. */
    void sweep(Json.Fields data) {
        add("sweep", "", "", List.of(), data);
    }

    /** A row's values are the minimum, the median and the maximum. */
    void spreads(String title, String note, String unit, List<Row> rows) {
        add("spreads", title, note, rows, json -> json.writeStringField("unit", unit));
    }

    void write(Path file, String title, List<String> settings, List<String> notices, Table table) {
        OutputFile.write(file, Page.CHARTS.html(Json.object(json -> {
            json.writeStringField("title", Json.clip(title));
            Json.strings(json, "settings", settings);
            Json.strings(json, "notices", notices.stream().map(Json::clip).toList());
            Json.table(json, "table", table);
            json.writeArrayFieldStart("charts");
            for (Json.Fields chart : charts) {
                chart.write(json);
            }
            json.writeEndArray();
        })));
    }

    private void add(String type, String title, String note, List<Row> rows, Json.Fields more) {
        charts.add(json -> {
            json.writeStartObject();
            json.writeStringField("type", type);
            json.writeStringField("title", title);
            json.writeStringField("note", note);
            more.write(json);
            writeRows(json, rows);
            json.writeEndObject();
        });
    }

    private static void writeRows(JsonGenerator json, List<Row> rows) throws IOException {
        json.writeArrayFieldStart("rows");
        for (Row row : rows) {
            json.writeStartObject();
            json.writeStringField("label", row.label());
            json.writeArrayFieldStart("values");
            for (Number value : row.values()) {
                json.writeNumber(Math.rint(1000 * value.doubleValue()) / 1000);
            }
            json.writeEndArray();
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
