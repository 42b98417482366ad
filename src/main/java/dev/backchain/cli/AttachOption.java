package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.runtime.up.StateFolder;
import java.io.File;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code --attach}, for any command that can use a running cluster in place of one of its own. */
final class AttachOption {
    @Option(
            names = "--attach",
            arity = "0..1",
            paramLabel = "DIR|FILE",
            preprocessor = OnlyFolderOrYaml.class,
            description = "Use a running cluster: that of 'up' (default: .backchain), or that of a cluster file."
                    + " There is no checker, and counts include other clients' objects.")
    @Nullable
    String location;

    /** The running cluster, or empty without {@code --attach}. Refuses flags that contradict the running cluster. */
    Optional<RunningCluster> find(ClusterOptions flags) {
        if (location == null) {
            return Optional.empty();
        }
        if (!location.isEmpty() && flags.file != null) {
            throw new InputException("--attach " + location + " and --cluster " + flags.file + " each name a cluster");
        }
        StateFolder here = new StateFolder(Path.of(StateFolder.DEFAULT_NAME));
        RunningCluster running = flags.file != null
                ? RunningCluster.of(flags.file, here)
                : location.isEmpty() ? RunningCluster.in(here) : RunningCluster.at(Path.of(location));
        ClusterConfig actual = running.config();
        if (!flags.override(actual).withSeed(actual.seed()).equals(actual)) {
            throw new InputException("--attach takes the cluster as it runs; flags such as --nodes, --heap and"
                    + " --collector belong to 'backchain up'");
        }
        return Optional.of(running);
    }

    /** Also warns when {@code wanted} has settings from a scenario's header, which a running cluster cannot follow. */
    Optional<RunningCluster> find(ClusterOptions flags, ClusterConfig wanted, PrintWriter err) {
        Optional<RunningCluster> running = find(flags);
        if (running.isPresent() && !wanted.withNodes(1).equals(flags.config().withNodes(1))) {
            err.println("warning: the header's settings do not apply to a cluster that is already running");
        }
        return running;
    }

    /** In {@code run --attach ring.scn} the word after the flag is the scenario, not the flag's value. */
    static final class OnlyFolderOrYaml implements IParameterPreprocessor {
        @Override
        public boolean preprocess(Stack<String> args, CommandSpec command, ArgSpec option, Map<String, Object> info) {
            boolean inputIsMissing = command.positionalParameters().stream()
                    .anyMatch(input -> input.arity().min() > 0
                            && input.originalStringValues().isEmpty());
            if (inputIsMissing
                    && !args.isEmpty()
                    && !"=".equals(info.get("separator"))
                    && !isFolderOrYaml(args.peek())) {
                args.push("");
            }
            return false;
        }

        private static boolean isFolderOrYaml(String word) {
            return RunningCluster.isYaml(word) || new File(word).isDirectory();
        }
    }
}
