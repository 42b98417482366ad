package dev.backchain.workload.formats;

import dev.backchain.text.TextInput;
import dev.backchain.workload.edges.TableOptions;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.load.ObjectGraph;
import java.util.List;

/** Makes small graphs for tests. */
public final class Graphs {
    private Graphs() {}

    /** The graph of an edge list, without roots. */
    public static ObjectGraph ofEdges(String text) {
        GraphBuilder graph = new GraphBuilder("edges", List.of(), warning -> {});
        GraphFormat.EDGES.read(TextInput.of("edges", text), TableOptions.NONE, graph);
        return graph.build();
    }
}
