package dev.backchain.cli;

import dev.backchain.runtime.up.ClusterStatus;
import dev.backchain.view.result.StatusOutput;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code backchain status}. */
@Command(
        name = "status",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Show the nodes of a running cluster.")
final class StatusCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    RunningClusterOptions where = new RunningClusterOptions();

    @Option(names = "--json", description = "Print one JSON object, and nothing else.")
    boolean json;

    @Override
    public Integer call() {
        ClusterStatus status = ClusterStatus.of(where.find());
        if (json) {
            StatusOutput.printJson(status, spec.commandLine().getOut());
        } else {
            StatusOutput.printText(status, spec.commandLine().getOut());
        }
        return 0;
    }
}
