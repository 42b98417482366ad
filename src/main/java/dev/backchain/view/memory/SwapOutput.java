package dev.backchain.view.memory;

import dev.backchain.study.swap.SwapEvent;
import dev.backchain.study.swap.SwapResult;
import dev.backchain.study.swap.SwapRun;
import dev.backchain.text.Sizes;
import dev.backchain.view.result.JsonResults;
import dev.backchain.view.table.Table;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Results of {@code swap} as steps, as a table and as JSON. */
public final class SwapOutput {
    /** The units that the table's headings leave out. */
    public static final Map<String, String> UNITS = Map.of("ready", "swap-outs", "fragmented", "swap-outs");

    private SwapOutput() {}

    public static MemoryStep step(SwapRun.Step step) {
        return new MemoryStep(step.number(), line(step), step.actions(), step.map());
    }

    private static String line(SwapRun.Step step) {
        SwapEvent.Job job = step.event().job();
        List<String> clauses = new ArrayList<>();
        if (!step.swappedOut().isEmpty()) {
            clauses.add("swaps out "
                    + String.join(
                            ", ",
                            step.swappedOut().stream().map(SwapEvent.Job::name).toList()));
        }
        if (step.offset() >= 0) {
            boolean moved = step.formerOffset() >= 0 && step.formerOffset() != step.offset();
            clauses.add((step.formerOffset() < 0 ? "loaded at " : "swapped in at ")
                    + Sizes.format(step.offset())
                    + (moved ? ", relocated from " + Sizes.format(step.formerOffset()) : ""));
        }
        boolean starts = step.event().verb() == SwapEvent.Verb.START;
        return step.number() + ". " + step.event().verb().word() + " " + job.name()
                + (starts ? ", " + Sizes.format(job.bytes()) + ", priority " + job.priority() : "")
                + (clauses.isEmpty() ? "" : ": " + String.join("; ", clauses));
    }

    public static Table table(List<SwapResult> results) {
        Table table = new Table(
                "policy",
                "allocator",
                "swap-outs",
                "bytes out",
                "ready",
                "fragmented",
                "swap-ins",
                "bytes in",
                "relocations");
        for (SwapResult result : results) {
            table.row(
                    result.policy().label(),
                    result.setup().allocator(),
                    result.swapOuts(),
                    result.swappedOutBytes(),
                    result.readySwapOuts(),
                    result.fragmentedSwapOuts(),
                    result.swapIns(),
                    result.swappedInBytes(),
                    result.relocations());
        }
        return table;
    }

    /** The results are always in an array called {@code results}, even if there is only one. */
    public static void printJson(List<SwapResult> results, PrintWriter out) {
        JsonResults.print(List.of(results), out, (json, all) -> {
            json.writeArrayFieldStart("results");
            for (SwapResult result : all) {
                json.writeStartObject();
                json.writeStringField("policy", result.policy().label());
                json.writeStringField("allocator", result.setup().allocator());
                json.writeNumberField("memoryBytes", result.setup().heapBytes());
                json.writeNumberField("operations", result.operations());
                json.writeNumberField("swapOuts", result.swapOuts());
                json.writeNumberField("swappedOutBytes", result.swappedOutBytes());
                json.writeNumberField("readySwapOuts", result.readySwapOuts());
                json.writeNumberField("fragmentedSwapOuts", result.fragmentedSwapOuts());
                json.writeNumberField("swapIns", result.swapIns());
                json.writeNumberField("swappedInBytes", result.swappedInBytes());
                json.writeNumberField("relocations", result.relocations());
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }
}
