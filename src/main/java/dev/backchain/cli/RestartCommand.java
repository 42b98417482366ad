package dev.backchain.cli;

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

/** {@code backchain restart}. */
@Command(
        name = "restart",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Exclude a node if need be, and start it again, empty.")
final class RestartCommand implements Callable<Integer> {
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
            controller.nodes().restart(id);
            spec.commandLine()
                    .getOut()
                    .println("node " + id + " runs again, as incarnation "
                            + Ids.incarnation(controller.client().nodeStates().life(id)));
        }
        return 0;
    }
}
