package dev.backchain.cli;

import dev.backchain.runtime.up.RunningCluster;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code backchain down}. */
@Command(
        name = "down",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Stop a running cluster. Its logs stay.")
final class DownCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    RunningClusterOptions where = new RunningClusterOptions();

    @Override
    public Integer call() {
        if (where.file == null && !RunningCluster.isUp(where.folder())) {
            spec.commandLine()
                    .getOut()
                    .println("no cluster is up in " + where.folder().path());
            return 0;
        }
        for (int node : where.find().down()) {
            spec.commandLine()
                    .getErr()
                    .println("warning: node " + node + " does not answer; if it still runs, stop it on its host");
        }
        spec.commandLine().getOut().println("down");
        return 0;
    }
}
