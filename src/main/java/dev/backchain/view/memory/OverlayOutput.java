package dev.backchain.view.memory;

import dev.backchain.study.overlays.OverlayResult;
import dev.backchain.study.overlays.OverlayRun;
import dev.backchain.study.overlays.OverlayTree.Segment;
import dev.backchain.view.result.JsonResults;
import dev.backchain.view.table.Table;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;

/** Results of {@code overlays} as steps, as a table and as JSON. */
public final class OverlayOutput {
    /** The units that the table's headings leave out. */
    public static final Map<String, String> UNITS =
            Map.of("needed", "bytes", "flat", "bytes", "loaded", "bytes", "high water", "bytes");

    private OverlayOutput() {}

    public static MemoryStep step(OverlayRun.Step step) {
        return new MemoryStep(step.number(), line(step), List.of(), step.map());
    }

    private static String line(OverlayRun.Step step) {
        return (step.number() == 0 ? "start: " : step.number() + ". call " + step.call() + ": ")
                + (step.loaded().isEmpty() ? "in memory" : "loads " + names(step.loaded()))
                + (step.dropped().isEmpty() ? "" : " in place of " + names(step.dropped()));
    }

    public static Table table(List<OverlayResult> results) {
        Table table = new Table("allocator", "needed", "flat", "calls", "loads", "loaded", "high water");
        for (OverlayResult result : results) {
            table.row(
                    result.setup().allocator(),
                    result.neededBytes(),
                    result.flatBytes(),
                    result.calls(),
                    result.loads(),
                    result.loadedBytes(),
                    result.highWaterBytes());
        }
        return table;
    }

    public static void printJson(List<OverlayResult> results, PrintWriter out) {
        JsonResults.print(results, out, (json, result) -> {
            json.writeStringField("allocator", result.setup().allocator());
            json.writeNumberField("memoryBytes", result.setup().heapBytes());
            json.writeNumberField("neededBytes", result.neededBytes());
            json.writeNumberField("flatBytes", result.flatBytes());
            json.writeNumberField("calls", result.calls());
            json.writeNumberField("loads", result.loads());
            json.writeNumberField("loadedBytes", result.loadedBytes());
            json.writeNumberField("highWaterBytes", result.highWaterBytes());
        });
    }

    private static String names(List<Segment> segments) {
        return String.join(", ", segments.stream().map(Segment::name).toList());
    }
}
