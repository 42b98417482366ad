package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.view.result.RootPathText;
import dev.backchain.workload.dump.HeapGraph;
import dev.backchain.workload.formats.GraphFormat;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.load.GraphWorkload;
import dev.backchain.workload.load.ObjectGraph;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.trace.TraceWorkload;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code backchain replay}. */
@Command(
        name = "replay",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Play a GarCoSim trace, or load a graph file, a JVM heap dump or a V8 heap snapshot.")
final class ReplayCommand extends PlayCommand {
    @Parameters(paramLabel = "FILE", description = "Plain or gzip, told apart by content; or an example's name.")
    Path file = Path.of("");

    @Option(
            names = "--place",
            paramLabel = "HOW",
            description = "Spread a graph's objects: blocks (default), round-robin or random.")
    @Nullable
    String place;

    @Mixin
    GraphOptions graphs = new GraphOptions();

    @Option(
            names = "--why",
            paramLabel = "CLASS",
            description = "Print a path from a heap's roots to an instance, a strong one if there is one.")
    @Nullable
    String why;

    @Override
    public Integer call() {
        ClusterConfig config = cluster.config();
        Placement placement = place == null ? Placement.BLOCKS : Placement.parse(place);
        InputFile input = Examples.input(file);
        PrintWriter err = spec.commandLine().getErr();
        PrintWriter text = json ? err : spec.commandLine().getOut();
        GraphFormat format = graphs.formatOf(input);
        GraphOptions.refuse(
                why != null && (format.hasIds() || format == GraphFormat.TRACE), "--why", format.description());
        ObjectGraph graph = graphs.read(input, text::println, err::println).orElse(null);
        if (graph == null) {
            GraphOptions.refuse(place != null, "--place", "a trace");
            return play(input.name(), new TraceWorkload(input), config);
        }
        GraphWorkload workload = new GraphWorkload(graph, placement, graphs.dropRoots, 0);
        if (why != null && graph instanceof HeapGraph heap) {
            RootPathText.lines(why, heap.shortestPathTo(why), object -> workload.home(object, config))
                    .forEach(text::println);
            text.println();
        }
        return play(input.name(), workload, config);
    }
}
