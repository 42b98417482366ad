package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.HeapDump;
import dev.backchain.workload.edges.EdgeList;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import dev.backchain.workload.load.ObjectGraph;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to make of a heap dump or an edge list. */
final class GraphOptions {
    @Option(names = "--roots", paramLabel = "ID,...", split = ",", description = "An edge list's roots. Default: none.")
    List<String> roots = new ArrayList<>();

    @Option(
            names = "--header",
            negatable = true,
            description = "Whether an edge list's first row names its columns. Default: by its look.")
    @Nullable
    Boolean header;

    @Option(names = "--dump", paramLabel = "K", description = "Which dump of a file that has several, from 1.")
    @Nullable
    String dump;

    @Option(names = "--drop-roots", description = "Drop a graph's roots too, so that all of it is garbage.")
    boolean dropRoots;

    /**
     * Reads a heap dump or an edge list, and returns empty for a trace. A file of unknown kind counts as an edge list
     * if a flag or its name suggests that. Otherwise it counts as a trace, whose reader will report what is wrong with
     * it.
     */
    Optional<ObjectGraph> read(InputFile file, Consumer<String> warnings) {
        InputKind kind = file.kind();
        if (kind == InputKind.HPROF) {
            refuseEdgeFlags("a heap dump");
            return Optional.of(HeapDump.read(
                    Path.of(file.name()),
                    dump == null
                            ? OptionalInt.empty()
                            : OptionalInt.of((int) Numbers.parse("--dump", dump, 1, Integer.MAX_VALUE))));
        }
        String name = file.name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        boolean declaredAsEdges = header != null || name.matches(".*\\.(csv|tsv|edges|edgelist|mtx)");
        boolean edges = switch (kind) {
            case EDGES -> true;
            case COLUMNS -> declaredAsEdges || !roots.isEmpty() || !name.endsWith(".trace");
            case UNKNOWN -> declaredAsEdges || !roots.isEmpty();
            default -> declaredAsEdges;
        };
        if (!edges) {
            Optional<String> advice = kind == InputKind.TRACE ? Optional.empty() : kind.advice(file.name());
            if (advice.isPresent()) {
                throw new InputException(advice.get());
            }
            refuseFor("a trace");
            return Optional.empty();
        }
        refuse(dump != null, "--dump", "an edge list");
        try (TextInput input = file.text()) {
            return Optional.of(EdgeList.read(input, roots, Optional.ofNullable(header), warnings));
        }
    }

    /** Refuses these flags, for an input that is not a graph. */
    void refuseFor(String what) {
        refuseEdgeFlags(what);
        refuse(dump != null, "--dump", what);
        refuse(dropRoots, "--drop-roots", what);
    }

    private void refuseEdgeFlags(String what) {
        refuse(!roots.isEmpty(), "--roots", what);
        refuse(header != null, "--header", what);
    }

    static void refuse(boolean given, String flag, String what) {
        if (given) {
            throw new InputException(flag + " does not apply to " + what);
        }
    }
}
