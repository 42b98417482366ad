package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.alloc.BlockMap;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The report of {@code swap} and {@code overlays}: what is where in memory, step by step. */
public final class Timelines {
    private static final int MAX_STEPS = 120;

    private record Column(String text, BlockMap map) {}

    private final Map<String, List<Column>> lines = new LinkedHashMap<>();
    private boolean cut;

    /** Adds a step to the picture of that title. */
    public void add(String title, String text, BlockMap map) {
        List<Column> columns = lines.computeIfAbsent(title, key -> new ArrayList<>());
        cut |= columns.size() == MAX_STEPS;
        if (columns.size() < MAX_STEPS) {
            columns.add(new Column(text, map));
        }
    }

    public void write(Path file, String title, Table table) {
        Charts charts = new Charts();
        String note = "Time runs to the right, and offset 0 is at the top."
                + (cut ? " The first " + MAX_STEPS + " steps." : "");
        lines.forEach((name, columns) -> charts.timeline(name, note, json -> {
            json.writeNumberField("spanBytes", columns.get(0).map.heapBytes());
            json.writeArrayFieldStart("steps");
            for (Column column : columns) {
                write(json, column);
            }
            json.writeEndArray();
        }));
        charts.write(file, title, List.of(), List.of(), table);
    }

    private static void write(JsonGenerator json, Column column) throws IOException {
        json.writeStartObject();
        json.writeStringField("text", Json.clip(column.text));
        json.writeArrayFieldStart("blocks");
        for (BlockMap.Part part : column.map.parts()) {
            if (part.used()) {
                json.writeStartArray();
                json.writeString(Json.clip(part.owner()));
                json.writeNumber(part.extent().offset());
                json.writeNumber(part.extent().bytes());
                json.writeEndArray();
            }
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
