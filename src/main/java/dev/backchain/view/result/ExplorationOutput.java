package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.ExhaustiveSearch;
import dev.backchain.study.explore.Explorer;
import dev.backchain.text.Numbers;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** What {@code explore} has found, as text or JSON. */
public record ExplorationOutput(PrintWriter out, boolean asJson, long millis, Optional<Saved> saved) {
    /** A failure, the files that it went to, and the command that plays it again. */
    public record Saved(Counterexample failure, Path file, String command, Optional<Path> report) {}

    public void print(Explorer.Summary summary) {
        if (asJson) {
            JsonResults.print(
                    List.of(summary),
                    out,
                    (json, ignored) -> write(json, summary.seeds(), summary.statements(), summary.digest()));
        } else if (saved.isPresent()) {
            Counterexample failure = saved.get().failure;
            out.println("seed " + failure.seed() + " fails: " + failure.found().message());
            printSaved(
                    "shrunk from " + failure.found().statements().size() + " statements to "
                            + failure.shrunk().statements().size() + ", and",
                    saved.get());
        } else {
            out.println("no failure in " + Numbers.count(summary.seeds(), "seed") + " (" + summary.statements()
                    + " statements, " + millis + " ms); digest "
                    + HexFormat.of().toHexDigits(summary.digest()));
        }
    }

    /** The program's own message comes first. */
    public void printOfProgram(Explorer.Summary summary) {
        if (asJson) {
            print(summary);
        } else if (saved.isPresent()) {
            Counterexample failure = saved.get().failure;
            List<String> faults = failure.shrunk().statements();
            out.println(failure.shrunk().message());
            out.println();
            out.println("seed " + failure.seed() + " fails like this, "
                    + (faults.isEmpty() ? "with no fault." : "with these faults:"));
            faults.forEach(line -> out.println("    " + line));
            out.println("repeat it with: " + saved.get().command);
            saved.get().report.ifPresent(file -> out.println("wrote " + file));
        } else {
            out.println("no failure in " + Numbers.count(summary.seeds(), "seed") + " (" + summary.statements()
                    + " calls, " + millis + " ms); digest " + HexFormat.of().toHexDigits(summary.digest()));
        }
    }

    public void print(ExhaustiveSearch.Result result) {
        String tried = result.exhausted() == 0
                ? "the usual order"
                : "every order with up to " + Numbers.count(result.exhausted(), "delay");
        if (asJson) {
            JsonResults.print(List.of(result), out, (json, ignored) -> {
                write(json, 1, result.statements(), result.digest());
                json.writeNumberField("schedules", result.schedules());
                json.writeBooleanField("complete", result.complete());
                json.writeNumberField("delaysExhausted", result.exhausted());
            });
        } else if (saved.isPresent()) {
            out.println("schedule " + result.schedules() + " fails: "
                    + saved.get().failure.shrunk().message());
            printSaved(
                    result.exhausted() < 0 ? "it is the usual order, and is" : tried + " passes; this one is",
                    saved.get());
        } else {
            out.println("no failure in " + Numbers.count(result.schedules(), "schedule") + " (" + millis + " ms)");
            out.println(
                    result.complete()
                            ? "complete: " + tried + " was tried"
                            : "incomplete: some orders with " + Numbers.count(result.exhausted() + 1L, "delay")
                                    + " are left; lower --delays, or raise --time-limit");
        }
    }

    private void printSaved(String how, Saved it) {
        out.println(how + " saved as " + it.file + ":");
        out.println();
        it.failure.scenario().lines().forEach(line -> out.println("    " + line));
        out.println();
        out.println("replay it with: " + it.command);
        it.report.ifPresent(file -> out.println("wrote " + file));
    }

    private void write(JsonGenerator json, long seeds, long statements, long digest) throws IOException {
        json.writeBooleanField("ok", saved.isEmpty());
        json.writeNumberField("seeds", seeds);
        json.writeNumberField("statements", statements);
        json.writeNumberField("millis", millis);
        json.writeStringField("digest", saved.isEmpty() ? HexFormat.of().toHexDigits(digest) : null);
        if (saved.isPresent()) {
            json.writeObjectFieldStart("failure");
            json.writeNumberField("seed", saved.get().failure.seed());
            json.writeStringField("message", saved.get().failure.shrunk().message());
            json.writeStringField("file", saved.get().file.toString());
            json.writeStringField("command", saved.get().command);
            json.writeEndObject();
        }
    }
}
