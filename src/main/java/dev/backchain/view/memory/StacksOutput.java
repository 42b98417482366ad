package dev.backchain.view.memory;

import dev.backchain.study.stacks.StacksResult;
import dev.backchain.study.stacks.StacksRun;
import dev.backchain.view.result.JsonResults;
import dev.backchain.view.table.Table;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** Results of {@code stacks} as steps, as a table and as JSON. */
public final class StacksOutput {
    private StacksOutput() {}

    public static String line(StacksRun.Step step) {
        StringBuilder line = new StringBuilder(String.format(Locale.ROOT, "%-+4d", step.operation()));
        step.owners().forEach((int stack) -> line.append(stack == 0 ? '.' : (char) ('a' + stack - 1)));
        return line + (step.overflow() ? "  overflow" : step.reorganised() ? "  moved " + step.cellsMoved() : "");
    }

    public static Table table(List<StacksResult> results) {
        Table table =
                new Table("policy", "operations", "reorganisations", "cells moved", "full %", "overflow", "contents");
        for (StacksResult result : results) {
            table.row(
                    result.policy(),
                    result.operations(),
                    result.reorganisations(),
                    result.cellsMoved(),
                    Table.decimal(100 * result.fullness(), 1),
                    result.overflow() ? "yes" : "no",
                    result.intact() ? "intact" : "DAMAGED");
        }
        return table;
    }

    public static void printJson(List<StacksResult> results, PrintWriter out) {
        JsonResults.print(results, out, (json, result) -> {
            json.writeStringField("policy", result.policy());
            json.writeNumberField("stacks", result.stacks());
            json.writeNumberField("cells", result.cells());
            json.writeNumberField("operations", result.operations());
            json.writeNumberField("reorganisations", result.reorganisations());
            json.writeNumberField("cellsMoved", result.cellsMoved());
            json.writeNumberField("filledCells", result.filledCells());
            json.writeNumberField("fullness", result.fullness());
            json.writeBooleanField("overflow", result.overflow());
            json.writeBooleanField("intact", result.intact());
        });
    }
}
