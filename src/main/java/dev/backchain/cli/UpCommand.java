package dev.backchain.cli;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.runtime.up.StateFolder;
import dev.backchain.runtime.up.Supervisor;
import dev.backchain.text.Numbers;
import dev.backchain.view.live.LiveServer;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code backchain up}. It runs twice: as the command, and with the same arguments as the supervisor. */
@Command(
        name = "up",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Start a cluster that stays up, with one process for each node.")
final class UpCommand implements Callable<Integer> {
    private static final String AS_SUPERVISOR = "--as-supervisor";

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Option(names = "--dir", paramLabel = "DIR", description = "Where to keep its state and logs. Default: .backchain.")
    Path dir = Path.of(StateFolder.DEFAULT_NAME);

    @Option(names = "--foreground", description = "Stay in the foreground until 'backchain down' or Ctrl-C.")
    boolean foreground;

    @Mixin
    LiveOptions live = new LiveOptions();

    @Option(names = AS_SUPERVISOR, hidden = true)
    boolean asSupervisor;

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        ClusterConfig config = cluster.config();
        if (cluster.transport != null && config.transport() != Transport.PROCESS) {
            throw new InputException("a cluster that stays up has one process a node; leave --transport out");
        }
        ResolvedConfig.of(config.withTransport(Transport.PROCESS));
        live.check();
        if (foreground || asSupervisor) {
            supervise(config, out);
            return 0;
        }
        List<String> arguments =
                new ArrayList<>(spec.root().commandLine().getParseResult().originalArgs());
        arguments.add(1, AS_SUPERVISOR);
        return DetachedProcess.start(
                Main.class, arguments, out, spec.commandLine().getErr());
    }

    private void supervise(ClusterConfig config, PrintWriter out) {
        StateFolder folder = new StateFolder(dir);
        String origin = cluster.file == null ? "" : RunningCluster.originOf(cluster.file);
        try (Supervisor supervisor = Supervisor.start(config, origin, folder, ClusterObserver.NONE);
                LiveServer view = live.start(Cluster.over(supervisor.controller()), folder, dir)) {
            Runtime.getRuntime().addShutdownHook(new Thread(supervisor::close));
            out.println("up: " + Numbers.count(config.size(), "node") + ", collector " + config.collector()
                    + "; state and logs are in " + folder.path());
            if (view != null) {
                out.println("watch it at " + view.address());
            }
            if (asSupervisor) {
                DetachedProcess.ready(out, folder.supervisorLog());
            }
            supervisor.awaitDown();
        }
    }
}
