package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.BlockMap.Part;
import dev.backchain.study.alloc.Extent;
import dev.backchain.study.alloc.HeapAction;
import dev.backchain.study.alloc.NamedBlocks;
import dev.backchain.view.memory.MemoryStep;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;

/** The part of a report in which the reader steps through memory. A run is one allocator, or one policy on it. */
public final class StepCharts {
    private static final int MAX_STEPS = 200;

    /** Of a long search, the page marks so many blocks. */
    private static final int MAX_EXAMINED = 50;

    private record Run(AllocatorSetup setup, List<MemoryStep> steps) {}

    private final Map<String, Run> runs = new LinkedHashMap<>();
    private final LongFunction<String> notation;

    /** Every size and offset that the page may show. It gets their texts, so that it writes them as the terminal does. */
    private final Set<Long> sizes = new TreeSet<>();

    private boolean isCut;

    public StepCharts(LongFunction<String> notation) {
        this.notation = notation;
    }

    /** Adds a step to the run of that title. Returns false if the page has no room for it. */
    public boolean add(String title, AllocatorSetup setup, MemoryStep step) {
        List<MemoryStep> steps = runs.computeIfAbsent(title, key -> new Run(setup, new ArrayList<>())).steps;
        if (steps.isEmpty() && step.number() > 0) {
            steps.add(new MemoryStep(0, "All is free.", List.of(), new NamedBlocks(setup).map()));
        }
        isCut |= step.number() > MAX_STEPS;
        return step.number() <= MAX_STEPS && steps.add(step);
    }

    /** Writes a page of the steps and the table alone. */
    public void write(Path file, String title, Table table) {
        Charts charts = new Charts();
        addTo(charts);
        charts.write(file, title, List.of(), List.of(), table);
    }

    void addTo(Charts charts) {
        if (runs.isEmpty()) {
            return;
        }
        charts.steps(json -> {
            json.writeBooleanField("cut", isCut);
            json.writeArrayFieldStart("runs");
            for (Map.Entry<String, Run> run : runs.entrySet()) {
                writeRun(json, run.getKey(), run.getValue());
            }
            json.writeEndArray();
            json.writeObjectFieldStart("sizes");
            for (long bytes : sizes) {
                json.writeStringField(Long.toString(bytes), Json.clipName(notation.apply(bytes)));
            }
            json.writeEndObject();
        });
    }

    private void writeRun(JsonGenerator json, String title, Run run) throws IOException {
        json.writeStartObject();
        json.writeStringField("title", Json.clipName(title));
        json.writeStringField("allocator", run.setup.allocator());
        json.writeNumberField("heapBytes", noted(run.setup.heapBytes()));
        json.writeNumberField("unitBytes", run.setup.unitBytes());
        json.writeNumberField("headerBytes", new NamedBlocks(run.setup).headerBytes());
        // The inner nodes of a buddy tree have these sizes.
        for (long bytes = run.setup.unitBytes(); bytes < run.setup.heapBytes(); bytes *= 2) {
            sizes.add(bytes);
        }
        json.writeArrayFieldStart("steps");
        List<Part> before = List.of();
        for (MemoryStep step : run.steps) {
            json.writeStartObject();
            json.writeStringField("text", Json.clip(step.text()));
            json.writeArrayFieldStart("actions");
            for (HeapAction action : step.actions()) {
                writeAction(json, action);
            }
            json.writeEndArray();
            writeDifference(json, before, step.map().parts());
            before = step.map().parts();
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private void writeAction(JsonGenerator json, HeapAction action) throws IOException {
        json.writeStartObject();
        json.writeStringField("text", MemoryStep.describe(action, notation));
        if (action instanceof HeapAction.Split split) {
            writeExtents(json, "split", List.of(split.low(), split.high()));
        } else if (action instanceof HeapAction.Merge merge) {
            writeExtents(json, "merge", List.of(merge.low(), merge.high()));
        } else if (action instanceof HeapAction.Search search) {
            writeExtents(
                    json,
                    "search",
                    search.examined().stream().limit(MAX_EXAMINED).toList());
        }
        json.writeEndObject();
    }

    private static void writeExtents(JsonGenerator json, String kind, List<Extent> extents) throws IOException {
        json.writeStringField("kind", kind);
        json.writeArrayFieldStart("extents");
        for (Extent extent : extents) {
            json.writeArray(new long[] {extent.offset(), extent.bytes()}, 0, 2);
        }
        json.writeEndArray();
    }

    /** Most blocks stay as they were, so a step lists only the offsets of those that have gone, and the new ones. */
    private void writeDifference(JsonGenerator json, List<Part> before, List<Part> after) throws IOException {
        Json.numbers(
                json,
                "gone",
                without(before, after).stream()
                        .map(part -> part.extent().offset())
                        .toList());
        json.writeArrayFieldStart("added");
        for (Part part : without(after, before)) {
            json.writeStartArray();
            json.writeNumber(noted(part.extent().offset()));
            json.writeNumber(noted(part.extent().bytes()));
            json.writeString(Json.clipName(part.owner()));
            if (part.used()) {
                json.writeNumber(noted(part.requestedBytes()));
            }
            json.writeEndArray();
        }
        json.writeEndArray();
    }

    private static List<Part> without(List<Part> parts, List<Part> others) {
        Set<Part> known = Set.copyOf(others);
        return parts.stream().filter(part -> !known.contains(part)).toList();
    }

    private long noted(long bytes) {
        sizes.add(bytes);
        return bytes;
    }
}
