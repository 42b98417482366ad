package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.HeapDump;
import dev.backchain.workload.edges.Separator;
import dev.backchain.workload.edges.TableOptions;
import dev.backchain.workload.formats.FormatGuess;
import dev.backchain.workload.formats.GraphFormat;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.RootName;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.load.ObjectGraph;
import dev.backchain.workload.snapshot.HeapSnapshot;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to make of a graph file or a heap dump. */
final class GraphOptions {
    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "edges, adjacency, matrix, sif, mtx, dimacs, metis, dot, gml, graphml, gexf, v8, hprof or"
                    + " trace. Default: by content, then by suffix.")
    @Nullable
    String format;

    @Option(names = "--roots", paramLabel = "ID,...", split = ",", description = "A graph file's roots. Default: none.")
    List<String> roots = new ArrayList<>();

    @Option(names = "--root", paramLabel = "ID", description = "One root, taken as it is written. May be repeated.")
    List<String> exactRoots = new ArrayList<>();

    @Option(
            names = "--columns",
            paramLabel = "A,B",
            description = "An edge list's source and target columns, by name or by number from 1.")
    @Nullable
    String columns;

    @Option(
            names = "--header",
            negatable = true,
            description = "Whether a list's first row names its columns. Default: by its look.")
    @Nullable
    Boolean header;

    @Option(
            names = "--separator",
            paramLabel = "WHAT",
            description =
                    "Between a list's columns: tab, comma, semicolon, pipe, space or arrow. Default: by its look.")
    @Nullable
    String separator;

    @Option(
            names = "--comments",
            negatable = true,
            description = "Whether # and %% start comments in a list. Default: by their look.")
    @Nullable
    Boolean comments;

    @Option(names = "--dump", paramLabel = "K", description = "Which dump of a file that has several, from 1.")
    @Nullable
    String dump;

    @Option(names = "--drop-roots", description = "Drop a graph's roots too, so that all of it is garbage.")
    boolean dropRoots;

    private boolean guessedTrace;

    /** A file of unknown kind counts as a trace, whose reader will report what is wrong with it. */
    GraphFormat formatOf(InputFile file) {
        if (format != null) {
            return GraphFormat.parse(format);
        }
        boolean tableIsExpected = header != null || columns != null || separator != null || comments != null;
        Optional<GraphFormat> guess = FormatGuess.of(file, !rootNames().isEmpty(), tableIsExpected);
        if (guess.isEmpty()) {
            file.kind().advice(file.name()).ifPresent(advice -> {
                throw new InputException(advice);
            });
            guessedTrace = !file.name().contains(".trace");
        }
        return guess.orElse(GraphFormat.TRACE);
    }

    /** Whether a file was taken as a trace only because nothing else fitted. */
    boolean guessedTrace() {
        return guessedTrace;
    }

    /** Reads a graph and tells {@code summary} what was read. Returns empty for a trace. */
    Optional<ObjectGraph> read(InputFile file, Consumer<String> summary, Consumer<String> warnings) {
        GraphFormat chosen = formatOf(file);
        refuseFlagsOfOtherFormats(chosen, chosen.description());
        if (chosen == GraphFormat.TRACE) {
            return Optional.empty();
        }
        String how = chosen.description();
        ObjectGraph graph;
        if (chosen == GraphFormat.HPROF) {
            graph = HeapDump.read(
                    Path.of(file.name()),
                    dump == null
                            ? OptionalInt.empty()
                            : OptionalInt.of((int) Numbers.parse("--dump", dump, 1, Integer.MAX_VALUE)));
        } else {
            try (TextInput input = file.text()) {
                if (chosen == GraphFormat.V8) {
                    graph = HeapSnapshot.read(input);
                } else {
                    GraphBuilder builder = new GraphBuilder(file.name(), rootNames(), warnings);
                    how = chosen.read(input, tableOptions(), builder);
                    graph = builder.build();
                }
            }
        }
        summary.accept("read " + how + ": " + Numbers.count(graph.size(), "object") + ", "
                + Numbers.count(pointers(graph), "pointer") + ", " + Numbers.count(graph.roots().length, "root"));
        return Optional.of(graph);
    }

    private static long pointers(ObjectGraph graph) {
        long pointers = 0;
        for (int object = 0; object < graph.size(); object++) {
            for (int slot = 0; slot < graph.slotCount(object); slot++) {
                pointers += graph.target(object, slot) == ObjectGraph.NULL ? 0 : 1;
            }
        }
        return pointers;
    }

    private List<RootName> rootNames() {
        return Stream.concat(
                        roots.stream().map(id -> new RootName("--roots", id.strip())),
                        exactRoots.stream().map(id -> new RootName("--root", id)))
                .toList();
    }

    private TableOptions tableOptions() {
        List<String> both = columns == null
                ? List.of()
                : Stream.of(columns.split(",", -1)).map(String::strip).toList();
        if (columns != null && (both.size() != 2 || both.contains(""))) {
            throw new InputException(
                    "--columns takes two columns, such as 2,3 or from,to, not " + Suggest.quote(columns));
        }
        return new TableOptions(
                format != null,
                both,
                Optional.ofNullable(header),
                Optional.ofNullable(separator).map(Separator::parse),
                Optional.ofNullable(comments));
    }

    /** Refuses these flags, for an input that is not a file of these formats. */
    void refuseFor(String what) {
        refuse(format != null, "--format", what);
        refuseFlagsOfOtherFormats(GraphFormat.TRACE, what);
    }

    private void refuseFlagsOfOtherFormats(GraphFormat chosen, String what) {
        refuse(!roots.isEmpty() && !chosen.hasIds(), "--roots", what);
        refuse(!exactRoots.isEmpty() && !chosen.hasIds(), "--root", what);
        refuse(columns != null && chosen != GraphFormat.EDGES, "--columns", what);
        // Matrix Market has an edge list's rows, and says itself which row comes first.
        refuse(header != null && !chosen.isTable() && chosen != GraphFormat.MTX, "--header", what);
        refuse(separator != null && !chosen.isTable(), "--separator", what);
        refuse(comments != null && !chosen.isTable(), "--comments", what);
        refuse(dump != null && chosen != GraphFormat.HPROF, "--dump", what);
        refuse(dropRoots && chosen == GraphFormat.TRACE, "--drop-roots", what);
    }

    static void refuse(boolean given, String flag, String what) {
        if (given) {
            throw new InputException(flag + " does not apply to " + what);
        }
    }
}
