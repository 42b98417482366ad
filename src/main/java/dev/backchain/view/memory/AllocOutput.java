package dev.backchain.view.memory;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocSteps;
import dev.backchain.study.alloc.BlockMap;
import dev.backchain.study.alloc.Extent;
import dev.backchain.study.alloc.MemoryMap;
import dev.backchain.view.result.JsonResults;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/** Results of {@code alloc} as steps, as a table and as JSON. */
public final class AllocOutput {
    /** The units that the table's headings leave out. The headings stay as they are, because CSV has them too. */
    public static final Map<String, String> UNITS =
            Map.of("peak live", "bytes", "high water", "bytes", "examined", "blocks a request");

    private AllocOutput() {}

    public static MemoryStep step(AllocSteps.Step step, BlockMap map, LongFunction<String> size) {
        return new MemoryStep(step.number(), step.number() + ". " + describe(step, size), step.actions(), map);
    }

    private static String describe(AllocSteps.Step step, LongFunction<String> size) {
        String place = step.offset() < 0 ? "failed" : "at " + size.apply(step.offset());
        if (step.size().isEmpty()) {
            return "free " + step.name() + (step.existed() ? " " + place : ", which was never placed");
        }
        boolean hasUnit = Character.isLetter(step.size().charAt(step.size().length() - 1));
        return (step.existed() ? "reallocate " : "allocate ") + step.name() + ", " + step.size()
                + (hasUnit ? "" : " bytes") + ": " + place + ", examined " + step.examined();
    }

    public static Table table(List<AllocResult> results) {
        Table table = new Table(
                "allocator",
                "peak live",
                "high water",
                "utilisation %",
                "internal %",
                "external %",
                "holes",
                "slivers",
                "front %",
                "examined",
                "failures",
                "ops/s");
        for (AllocResult result : results) {
            table.row(
                    result.setup().allocator(),
                    result.peakLiveBytes(),
                    result.highWaterBytes(),
                    Table.decimal(100 * result.utilisation(), 1),
                    Table.decimal(100 * result.internalFragmentation(), 1),
                    Table.decimal(100 * result.externalFragmentation(), 1),
                    result.peakMap().holes().size(),
                    result.peakMap().slivers(),
                    Table.decimal(100 * result.peakMap().frontShare(), 1),
                    Table.decimal(result.examinedPerRequest(), 1),
                    result.failures(),
                    result.operationsPerSecond());
        }
        return table;
    }

    /** With {@code detail}, the time series and the memory maps too. */
    public static void printJson(List<AllocResult> results, boolean detail, PrintWriter out) {
        JsonResults.print(results, out, (json, result) -> {
            writeFigures(json, result);
            if (detail) {
                writeSeries(json, result.series());
                writeMap(json, "peakMap", result.peakMap());
                writeMap(json, "finalMap", result.finalMap());
            }
        });
    }

    private static void writeFigures(JsonGenerator json, AllocResult result) throws IOException {
        json.writeStringField("allocator", result.setup().allocator());
        json.writeNumberField("heapBytes", result.setup().heapBytes());
        json.writeNumberField("operations", result.operations());
        json.writeNumberField("requests", result.requests());
        json.writeNumberField("failures", result.failures());
        json.writeNumberField("peakLiveBytes", result.peakLiveBytes());
        json.writeNumberField("highWaterBytes", result.highWaterBytes());
        json.writeNumberField("utilisation", result.utilisation());
        json.writeNumberField("internalFragmentation", result.internalFragmentation());
        json.writeNumberField("externalFragmentation", result.externalFragmentation());
        json.writeNumberField("holes", result.peakMap().holes().size());
        json.writeNumberField("slivers", result.peakMap().slivers());
        json.writeNumberField("frontShare", result.peakMap().frontShare());
        json.writeNumberField("examinedPerRequest", result.examinedPerRequest());
        json.writeNumberField("operationsPerSecond", result.operationsPerSecond());
    }

    private static void writeSeries(JsonGenerator json, List<AllocResult.Sample> series) throws IOException {
        json.writeArrayFieldStart("series");
        for (AllocResult.Sample sample : series) {
            json.writeStartObject();
            json.writeNumberField("operations", sample.operations());
            json.writeNumberField("liveBytes", sample.liveBytes());
            json.writeNumberField("usedBytes", sample.usedBytes());
            json.writeNumberField("highWaterBytes", sample.highWaterBytes());
            json.writeNumberField("failures", sample.failures());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeMap(JsonGenerator json, String name, MemoryMap map) throws IOException {
        json.writeArrayFieldStart(name);
        for (Extent extent : map.used()) {
            json.writeArray(new long[] {extent.offset(), extent.bytes()}, 0, 2);
        }
        json.writeEndArray();
    }
}
