package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.WrittenLine;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The lines of the scenario or the program, and what each of them printed. A source that is too long is cut off. */
final class Listing {
    private static final int MAX_CHARACTERS = 300_000;
    private static final int OVERHEAD_PER_LINE = 20;

    private record Entry(String text, String comment, List<String> output) {}

    private final SortedMap<Integer, Entry> entries = new TreeMap<>();
    private String description = "";
    private int current;
    private long characters;

    synchronized void read(Scenario scenario) {
        description = scenario.description();
        for (WrittenLine line : scenario.written()) {
            add(line.number(), line.text(), line.comment().equals(description) ? "" : line.comment());
        }
    }

    synchronized void read(List<String> source) {
        for (int i = 0; i < source.size(); i++) {
            add(i + 1, source.get(i), "");
        }
    }

    synchronized void begin(int line, String text) {
        current = line;
        add(line, text, "");
    }

    synchronized void end() {
        current = 0;
    }

    synchronized void say(String text) {
        Entry entry = entries.get(current);
        if (entry != null && fits(Json.clip(text))) {
            entry.output.add(Json.clip(text));
        }
    }

    synchronized void write(JsonGenerator json) throws IOException {
        json.writeStringField("description", Json.clip(description));
        json.writeBooleanField("scriptCut", characters > MAX_CHARACTERS);
        json.writeArrayFieldStart("script");
        for (Map.Entry<Integer, Entry> line : entries.entrySet()) {
            json.writeStartObject();
            json.writeNumberField("line", line.getKey());
            json.writeStringField("text", line.getValue().text);
            json.writeStringField("comment", line.getValue().comment);
            Json.strings(json, "output", line.getValue().output);
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private void add(int line, String text, String comment) {
        if (!entries.containsKey(line) && fits(Json.clip(text) + Json.clip(comment))) {
            entries.put(line, new Entry(Json.clip(text), Json.clip(comment), new ArrayList<>()));
        }
    }

    private boolean fits(String text) {
        characters += text.length() + OVERHEAD_PER_LINE;
        return characters <= MAX_CHARACTERS;
    }
}
