package dev.backchain.cli;

import dev.backchain.view.report.OutputFile;
import dev.backchain.view.report.Outputs;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The flags that ask for files about one run. */
final class OutputOptions {
    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page to step through the run.")
    @Nullable
    Path report;

    @Option(names = "--events", paramLabel = "FILE.jsonl", description = "Write every event, as JSON Lines.")
    @Nullable
    Path events;

    @Option(names = "--dot", paramLabel = "FILE.dot", description = "Write the final heap, for Graphviz.")
    @Nullable
    Path dot;

    @Option(names = "--series", paramLabel = "FILE.csv", description = "Write objects, garbage and costs over time.")
    @Nullable
    Path series;

    /** Refuses a file that cannot be written, or that another of the command's arguments names. */
    static void check(CommandSpec command, String option, @Nullable Path file) {
        if (file == null) {
            return;
        }
        List<Path> others = new ArrayList<>();
        for (ArgSpec argument : command.args()) {
            boolean own =
                    argument instanceof OptionSpec flag && flag.longestName().equals(option);
            if (!own && argument.paramLabel().contains("FILE")) {
                argument.stringValues().forEach(value -> others.add(Path.of(value)));
            }
        }
        OutputFile.check(option, file, others);
    }

    Outputs checked(CommandSpec command) {
        check(command, "--report", report);
        check(command, "--events", events);
        check(command, "--dot", dot);
        check(command, "--series", series);
        return new Outputs(report, events, dot, series);
    }

    void announce(PrintWriter out) {
        announce(out, report);
        announce(out, events);
        announce(out, dot);
        announce(out, series);
    }

    static void announce(PrintWriter out, @Nullable Path file) {
        if (file != null) {
            out.println("wrote " + file);
        }
    }
}
