package dev.backchain.workload.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.RootPath;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapSnapshotTest {
    /** The root holds a Cache, which holds an Entry. The root has weak edges to the Entry and to a Ghost. */
    private static final String SNAPSHOT = """
            {"snapshot":{"meta":{
              "node_fields":["type","name","id","self_size","edge_count"],
              "node_types":[["object","synthetic"],"string","number","number","number"],
              "edge_fields":["type","name_or_index","to_node"],
              "edge_types":[["element","property","weak"],"string_or_number","node"]},
              "node_count":4,"edge_count":4},
            "nodes":[1,0,1,0,3, 0,1,3,24,1, 0,2,5,16,0, 0,3,99999999999,16,0],
            "edges":[2,4,10, 0,7,5, 2,4,15, 1,4,10],
            "trace_tree":[[1,[]]],
            "strings":["","Cache","Entry","Ghost","last"]}""";

    private static HeapSnapshot read(String text) {
        return HeapSnapshot.read(TextInput.of("heap", text));
    }

    @Test
    void eachEdgeButAWeakOneIsAPointer() {
        HeapSnapshot heap = read(SNAPSHOT);
        assertThat(IntStream.range(0, heap.size()).map(heap::slotCount)).containsExactly(1, 1, 0, 0);
        assertThat(IntStream.range(0, heap.size()).map(heap::scalarBytes)).containsExactly(0, 16, 16, 16);
        assertThat(heap.target(1, 0)).isEqualTo(2);
        assertThat(heap.roots()).containsExactly(0);
    }

    @Test
    void aPathFollowsNoWeakEdge() {
        HeapSnapshot heap = read(SNAPSHOT);
        assertThat(heap.shortestPathTo("Entry").orElseThrow().steps())
                .containsExactly(
                        new RootPath.Step(0, "(synthetic)", ""),
                        new RootPath.Step(1, "Cache", "[7]"),
                        new RootPath.Step(2, "Entry", "last"));
        assertThat(heap.shortestPathTo("Ghost")).isEmpty();
        assertThatThrownBy(() -> heap.shortestPathTo("Entyr")).hasMessageContaining("did you mean 'Entry'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1,4,10]        | 1,4,20]                 | names node 4, but has only 4
            1,4,10]        | 1,4,11]                 | an edge into the middle of a node
            1,4,10]        | 1,9,10]                 | names string 9
            1,4,10]        | 1,4]                    | fewer edges than its nodes count
            1,4,10]        | 1,4,10,1,4,10]          | more edges than its nodes count
            1,4,10]        | 1,4,"x"]                | heap:8: the V8 heap snapshot should have a whole number
            3,24,1         | 3,5000000000,1          | larger than the limit of 1g
            "node_count":4 | "node_count":4000000000 | heap:6: the graph has more vertices than the limit
            """)
    void aCorruptSnapshotIsRefused(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(SNAPSHOT.replace(right, wrong)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aSnapshotThatIsCutAnywhereIsRefused() {
        for (int length = 1; length < SNAPSHOT.length(); length++) {
            String start = SNAPSHOT.substring(0, length);
            assertThatThrownBy(() -> read(start), start).hasMessageEndingWith("the V8 heap snapshot is cut short");
        }
    }
}
