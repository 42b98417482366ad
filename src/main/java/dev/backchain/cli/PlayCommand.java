package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.text.Numbers;
import dev.backchain.view.report.LiveLabels;
import dev.backchain.view.report.Outputs;
import dev.backchain.view.result.ResultJson;
import dev.backchain.view.result.ResultText;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code run}, {@code replay} and {@code load} share: play one workload on one cluster, and print the result. */
abstract class PlayCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Mixin
    OutputOptions files = new OutputOptions();

    @Mixin
    AttachOption attach = new AttachOption();

    @Option(names = "--json", description = "Print the result as one JSON object, and nothing else.")
    boolean json;

    /** Throws for a mistake in the input that shows only when the workload has been fitted to its cluster. */
    void checkPlanned(Workload workload) {}

    /** The same, when it has been played. */
    void checkPlayed(Workload workload) {}

    /** Returns the exit status. */
    final int play(String title, Workload workload, ClusterConfig wanted) {
        PrintWriter out = spec.commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        Preloader.await();
        RunningCluster running = attach.find(cluster, wanted, err).orElse(null);
        ClusterConfig config = running == null ? wanted : running.config();
        ResolvedConfig resolved = workload.plan(config);
        checkPlanned(workload);
        Outputs outputs = files.checked(spec);
        if (running != null && outputs.events() != null) {
            err.println(
                    "warning: a running cluster does not send its events; --events gets only statements and faults");
        }
        if (!json) {
            out.println(title + ": " + Numbers.count(config.size(), "node") + " on " + config.transport()
                    + ", collector " + config.collector());
            out.println();
        }
        RunResult result = outputs.play(
                title,
                workload,
                resolved,
                observer -> running == null ? Transports.launch(resolved, observer) : running.attach(resolved),
                LiveLabels.writingTo(
                        running == null ? null : running.viewLabelsFile(), new ConsoleNarrator(out, err, json)));
        checkPlayed(workload);
        if (json) {
            ResultJson.print(result, out);
        } else {
            ResultText.print(result, out);
            files.announce(out);
        }
        result.failures().forEach(err::println);
        return result.ok() ? 0 : 1;
    }
}
