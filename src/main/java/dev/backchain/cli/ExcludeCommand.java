package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.Limits;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.text.Numbers;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain exclude}. */
@Command(
        name = "exclude",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Declare a node gone for good: its objects are lost, and what it held is let go.")
final class ExcludeCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(paramLabel = "N", description = "The node.")
    String node = "";

    @Mixin
    RunningClusterOptions where = new RunningClusterOptions();

    @Override
    public Integer call() {
        int id = (int) Numbers.parse("the node", node, 1, Limits.MAX_NODES);
        RunningCluster running = where.find();
        running.checkNode(id);
        try (Controller controller = running.attach()) {
            controller.nodes().exclude(id);
            if (!running.isSupervised()
                    && controller.client().nodeStates().running().length == 0
                    && running.config().size() > 1) {
                throw new EnvironmentException(
                        "no other node answers, so none has heard that node " + id + " is excluded");
            }
            spec.commandLine()
                    .getOut()
                    .println("excluded incarnation "
                            + Ids.incarnation(controller.client().nodeStates().life(id)) + " of node " + id);
        }
        return 0;
    }
}
