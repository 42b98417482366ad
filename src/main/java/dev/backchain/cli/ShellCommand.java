package dev.backchain.cli;

import dev.backchain.cli.shell.LineSource;
import dev.backchain.cli.shell.PipeLineSource;
import dev.backchain.cli.shell.Shell;
import dev.backchain.cli.shell.TerminalLineSource;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.text.Numbers;
import dev.backchain.view.report.LiveLabels;
import dev.backchain.view.report.Outputs;
import dev.backchain.view.result.TextNarrator;
import dev.backchain.workload.run.RunResult;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code backchain shell}. */
@Command(
        name = "shell",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Type scenario statements at a new cluster, or a running one.")
final class ShellCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Mixin
    AttachOption attach = new AttachOption();

    @Mixin
    OutputOptions files = new OutputOptions();

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        RunningCluster running = attach.find(cluster).orElse(null);
        Outputs outputs = files.checked(spec);
        ResolvedConfig.of(running == null ? cluster.config() : running.config());
        Shell shell = new Shell(
                header -> running == null ? cluster.config(header) : running.config(),
                session -> ProgressLine.isTerminal()
                        ? new TerminalLineSource(session::completions)
                        : new PipeLineSource(System.in, out),
                out,
                spec.commandLine().getErr());
        try (LineSource input = shell.input()) {
            if (input.isInteractive()) {
                ClusterConfig config = shell.config();
                out.println(Numbers.count(config.size(), "node") + " on " + config.transport() + ", collector "
                        + config.collector() + ". 'help' lists the statements; Ctrl-D leaves.");
            }
            boolean ok = !shell.awaitStatement() || play(shell, running, outputs);
            return Math.max(shell.exitStatus(), ok ? 0 : 1);
        }
    }

    private boolean play(Shell shell, @Nullable RunningCluster running, Outputs outputs) {
        PrintWriter out = spec.commandLine().getOut();
        ResolvedConfig resolved = shell.plan(shell.config());
        RunResult result = outputs.play(
                "shell",
                shell,
                resolved,
                observer -> running == null ? Transports.launch(resolved, observer) : running.attach(resolved),
                LiveLabels.writingTo(running == null ? null : running.viewLabelsFile(), new TextNarrator() {
                    @Override
                    public void say(String text) {
                        out.println(text);
                    }
                }));
        out.println("objects    " + result.stats());
        result.audit()
                .ifPresent(audit -> out.println("checker    " + audit.prematureFrees() + " freed too early, "
                        + audit.garbageLeft() + " garbage left"));
        files.announce(out);
        result.failures().forEach(spec.commandLine().getErr()::println);
        return result.ok();
    }
}
