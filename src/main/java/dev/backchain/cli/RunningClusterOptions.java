package dev.backchain.cli;

import dev.backchain.runtime.up.RunningCluster;
import dev.backchain.runtime.up.StateFolder;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which running cluster a command is about. */
final class RunningClusterOptions {
    @Option(names = "--dir", paramLabel = "DIR", description = "The cluster's state folder. Default: .backchain.")
    Path dir = Path.of(StateFolder.DEFAULT_NAME);

    @Option(
            names = "--cluster",
            paramLabel = "FILE",
            description = "The cluster file of nodes that were started one by one.")
    @Nullable
    String file;

    StateFolder folder() {
        return StateFolder.find(dir);
    }

    RunningCluster find() {
        return file == null ? RunningCluster.in(folder()) : RunningCluster.of(file, folder());
    }
}
