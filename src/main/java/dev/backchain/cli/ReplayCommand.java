package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.workload.dump.HeapDump;
import dev.backchain.workload.load.DumpWorkload;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.trace.InputKind;
import dev.backchain.workload.trace.TraceWorkload;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code backchain replay}. */
@Command(
        name = "replay",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Play a GarCoSim trace, or load a JVM heap dump.")
final class ReplayCommand extends PlayCommand {
    @Parameters(paramLabel = "FILE", description = "A trace or an HPROF dump, plain or gzip; told apart by content.")
    Path file = Path.of("");

    @Option(
            names = "--place",
            paramLabel = "HOW",
            description = "Spread a dump's objects: blocks (default), round-robin or random.")
    @Nullable
    String place;

    @Option(names = "--drop-roots", description = "Drop a dump's roots too, so that all of it is garbage.")
    boolean dropRoots;

    @Option(names = "--why", paramLabel = "CLASS", description = "Print a shortest path from a root to an instance.")
    @Nullable
    String why;

    @Override
    public Integer call() {
        ClusterConfig config = cluster.config();
        Placement placement = place == null ? Placement.BLOCKS : Placement.parse(place);
        if (InputKind.of(file) == InputKind.TRACE) {
            if (place != null || dropRoots || why != null) {
                throw new InputException(
                        "--place, --drop-roots and --why are for heap dumps, and " + file + " is none");
            }
            return play(file.toString(), new TraceWorkload(file), config);
        }
        DumpWorkload dump = new DumpWorkload(HeapDump.read(file), placement, dropRoots);
        if (why != null) {
            PrintWriter text =
                    json ? spec.commandLine().getErr() : spec.commandLine().getOut();
            dump.why(why, config).forEach(text::println);
            text.println();
        }
        return play(file.toString(), dump, config);
    }
}
