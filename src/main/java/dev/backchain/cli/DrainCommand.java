package dev.backchain.cli;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.Limits;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.text.Numbers;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain drain}. */
@Command(
        name = "drain",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Move all live objects off a node and exclude it, with nothing lost.")
final class DrainCommand implements Callable<Integer> {
    private static final int FAILED = 1;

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
        PrintWriter err = spec.commandLine().getErr();
        ProgressLine progress = new ProgressLine(err);
        try (Controller controller = running.attach()) {
            AtomicLong total = new AtomicLong();
            controller
                    .drainer()
                    .onProgress(left -> progress.show(
                            "draining node " + id, total.accumulateAndGet(left, Math::max) - left, total.get()));
            try {
                Cluster.over(controller).drain(id);
            } finally {
                progress.clear();
            }
        } catch (OperationException e) {
            err.println(e.getMessage());
            err.println("nothing is lost, and the drain can be repeated");
            return FAILED;
        }
        spec.commandLine()
                .getOut()
                .println("drained and excluded node " + id + "; 'backchain restart " + id + "' brings it back");
        return 0;
    }
}
