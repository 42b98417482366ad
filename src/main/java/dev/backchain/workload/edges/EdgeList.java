package dev.backchain.workload.edges;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.load.ObjectGraph;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The graph of an edge list. Each id is an object without scalars, and each line is a slot of the first id's object.
 */
public final class EdgeList implements ObjectGraph {
    /** The most lines of one file. */
    public static final int MAX_EDGES = 500_000_000;

    private final int[] firstSlot;
    private final int[] targets;
    private final int[] roots;

    private EdgeList(String file, EdgeReader edges, List<String> rootIds) {
        roots = rootIds.stream()
                .mapToInt(id -> root(file, edges.vertices, id))
                .distinct()
                .toArray();
        firstSlot = new int[edges.vertices.size() + 1];
        targets = new int[edges.sources.size()];
        for (int edge = 0; edge < targets.length; edge++) {
            if (++firstSlot[edges.sources.getInt(edge)] > Limits.MAX_SLOTS) {
                throw new InputException(file + ": one id has more pointers than the limit of " + Limits.MAX_SLOTS);
            }
        }
        for (int object = 1; object < firstSlot.length; object++) {
            firstSlot[object] += firstSlot[object - 1];
        }
        // Each entry is now where its object's slots end. Filling the slots backwards moves it to where they start.
        for (int edge = targets.length - 1; edge >= 0; edge--) {
            targets[--firstSlot[edges.sources.getInt(edge)]] = edges.targets.getInt(edge);
        }
    }

    /**
     * Reads all of an input.
     *
     * @param header whether the first row names the columns; if empty, the reader guesses
     */
    public static EdgeList read(
            TextInput input, List<String> roots, Optional<Boolean> header, Consumer<String> warnings) {
        EdgeReader edges = new EdgeReader(input, warnings);
        edges.read(header);
        return new EdgeList(input.name(), edges, roots);
    }

    private static int root(String file, VertexIds vertices, String id) {
        int object = vertices.find(id.strip());
        if (object == VertexIds.ABSENT) {
            throw new InputException(file + ": --roots names " + Suggest.quote(id) + ", which is in no edge");
        }
        return object;
    }

    @Override
    public int size() {
        return firstSlot.length - 1;
    }

    @Override
    public int slotCount(int object) {
        return firstSlot[object + 1] - firstSlot[object];
    }

    @Override
    public int target(int object, int slot) {
        return targets[firstSlot[object] + Objects.checkIndex(slot, slotCount(object))];
    }

    @Override
    public int scalarBytes(int object) {
        return 0;
    }

    @Override
    public int[] roots() {
        return roots.clone();
    }
}
