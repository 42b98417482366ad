package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.runtime.up.StandaloneNode;
import dev.backchain.runtime.up.StateFolder;
import dev.backchain.text.Numbers;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code backchain node}. */
@Command(
        name = "node",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Run one node of a cluster across hosts, until 'backchain down'.")
final class NodeCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = "--cluster",
            required = true,
            paramLabel = "FILE",
            description = "The cluster file, with a port for each node.")
    String file = "";

    @Option(names = "--id", required = true, paramLabel = "N", description = "Which of its nodes this is.")
    String id = "";

    @Option(names = "--dir", paramLabel = "DIR", description = "Where to count its starts. Default: .backchain.")
    Path dir = Path.of(StateFolder.DEFAULT_NAME);

    @Option(
            names = "--incarnation",
            paramLabel = "K",
            description = "Start as this incarnation, not as the one after the last.")
    @Nullable
    String incarnation;

    @Override
    public Integer call() {
        if (Examples.forMissingFile(Path.of(file))
                .filter(RunningCluster::isYaml)
                .isPresent()) {
            throw new InputException(file + ": this example needs your own hosts and secrets; 'backchain examples "
                    + file + " --extract DIR' writes a copy to fill in");
        }
        StandaloneNode.run(
                file,
                (int) Numbers.parse("--id", id, 1, Limits.MAX_NODES),
                incarnation == null
                        ? OptionalInt.empty()
                        : OptionalInt.of((int) Numbers.parse("--incarnation", incarnation, 1, Ids.MAX_INCARNATION)),
                new StateFolder(dir),
                spec.commandLine().getErr()::println);
        return 0;
    }
}
