package dev.backchain.cli;

import dev.backchain.alloc.Allocator;
import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.text.Sizes;
import dev.backchain.view.memory.MemoryStep;
import dev.backchain.view.report.StepCharts;
import dev.backchain.view.table.Table;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** What {@code swap} and {@code overlays} share: the memory, and how to show it over time. */
final class MemoryOptions {
    @Option(
            names = "--allocator",
            paramLabel = "NAME,...",
            split = ",",
            description = "As for alloc, or all. Default: free-list:first.")
    List<String> allocators = new ArrayList<>();

    @Option(
            names = {"--memory", "--heap"},
            paramLabel = "SIZE",
            description = "Default: 512k for swap; for overlays, what the tree needs.")
    @Nullable
    String memory;

    @Option(names = "--steps", description = "Print each step, and the memory map after it.")
    boolean steps;

    @Option(names = "--csv", description = "Print the table as CSV.")
    boolean csv;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page on which to step through memory.")
    @Nullable
    Path page;

    private final StepCharts charts = new StepCharts(Sizes::format);
    private String shownTitle = "";

    /** One setup for each allocator. {@code otherwise} makes it if no memory size was given. */
    List<AllocatorSetup> setups(CommandSpec command, Function<String, AllocatorSetup> otherwise) {
        OutputOptions.check(command, "--report", page);
        if (Stream.of(steps, csv, json).filter(on -> on).count() > 1) {
            throw new InputException("choose one of --steps, --csv and --json");
        }
        return AllocatorSetup.names(allocators.isEmpty() ? List.of("free-list:first") : allocators).stream()
                .map(name -> memory == null
                        ? otherwise.apply(name)
                        : new AllocatorSetup(
                                name, AllocatorSetup.size("--memory", memory, Allocator.UNIT_BYTES), List.of()))
                .toList();
    }

    boolean showsSteps() {
        return steps || page != null;
    }

    /** One step of the run that has this title. */
    void step(PrintWriter out, String title, AllocatorSetup setup, MemoryStep step) {
        charts.add(title, setup, step);
        if (steps) {
            if (!title.equals(shownTitle)) {
                out.println(shownTitle.isEmpty() ? title : System.lineSeparator() + title);
                shownTitle = title;
            }
            step.print(out, Sizes::format);
        }
    }

    void finish(PrintWriter out, String title, Table table, Map<String, String> units, Runnable printJson) {
        if (page != null) {
            charts.write(page, title, table.withUnits(units));
        }
        if (json) {
            printJson.run();
        } else if (csv) {
            table.printCsv(out);
        } else {
            out.println(steps ? System.lineSeparator() + title : title);
            table.withUnits(units).printText(out);
            OutputOptions.announce(out, page);
        }
    }
}
