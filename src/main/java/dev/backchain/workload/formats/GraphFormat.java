package dev.backchain.workload.formats;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.edges.AdjacencyReader;
import dev.backchain.workload.edges.EdgeListReader;
import dev.backchain.workload.edges.MatrixReader;
import dev.backchain.workload.edges.TableOptions;
import dev.backchain.workload.graph.GraphBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The formats that {@code replay} and {@code compare} read. A constant's name is its word for {@code --format}. */
public enum GraphFormat {
    EDGES("an edge list", "csv tsv edgelist edge-list el"),
    ADJACENCY("an adjacency list", "adjlist adj adjacency-list"),
    MATRIX("an adjacency matrix", ""),
    SIF("a SIF graph", ""),
    MTX("a Matrix Market graph", "matrix-market"),
    DIMACS("a DIMACS graph", "gr col clq"),
    METIS("a METIS graph", "graph"),
    DOT("a DOT graph", "gv graphviz"),
    GML("a GML graph", ""),
    GRAPHML("a GraphML graph", ""),
    GEXF("a GEXF graph", ""),
    V8("a V8 heap snapshot", "heapsnapshot"),
    HPROF("a heap dump", ""),
    TRACE("a trace", "");

    static final String SECOND_GRAPH = "a second graph starts here; put each into a file of its own";

    private final String description;

    /** Further words and suffixes, with spaces between them. */
    private final String aliases;

    GraphFormat(String description, String aliases) {
        this.description = description;
        this.aliases = aliases;
    }

    /** The format that {@code --format} names. */
    public static GraphFormat parse(String word) {
        List<String> words = Arrays.stream(values()).map(GraphFormat::word).toList();
        return named(word.toLowerCase(Locale.ROOT))
                .orElseGet(() -> values()[words.indexOf(Suggest.choose("format", word, words))]);
    }

    /** The format that has this word or suffix. */
    static Optional<GraphFormat> named(String word) {
        return Arrays.stream(values())
                .filter(format -> format.word().equals(word)
                        || (!word.isEmpty()
                                && List.of(format.aliases.split(" ", -1)).contains(word)))
                .findFirst();
    }

    private String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Such as {@code an edge list}. */
    public String description() {
        return description;
    }

    /** Whether it is rows and columns, so that it may have a header and a separator. */
    public boolean isTable() {
        return this == EDGES || this == ADJACENCY || this == MATRIX || this == SIF;
    }

    /** Whether its vertices have ids by which the user names roots. The other formats bring their own roots. */
    public boolean hasIds() {
        return this != V8 && this != HPROF && this != TRACE;
    }

    /** Reads a format that {@link #hasIds()}, and returns a phrase that says how it was read. */
    public String read(TextInput input, TableOptions options, GraphBuilder graph) {
        switch (this) {
            case EDGES -> {
                return description + " " + EdgeListReader.read(input, options, graph);
            }
            case ADJACENCY -> AdjacencyReader.readLists(input, options, graph);
            case MATRIX -> MatrixReader.read(input, options, graph);
            case SIF -> AdjacencyReader.readSif(input, options, graph);
            case MTX -> MatrixMarketReader.read(input, graph);
            case DIMACS -> DimacsReader.read(input, graph);
            case METIS -> MetisReader.read(input, graph);
            case DOT -> DotReader.read(input, graph);
            case GML -> GmlReader.read(input, graph);
            case GRAPHML, GEXF -> XmlGraphReader.read(input, graph, word());
            case V8, HPROF, TRACE -> throw new IllegalStateException(description + " has no ids");
        }
        return description;
    }
}
