package dev.backchain.gc.central;

import dev.backchain.gc.central.CentralMessage.Paths;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One report of one node. A proxy that is not in it counts as live, because a root reaches it or it is newer than the
 * report.
 */
final class NodeGraph {
    final int life;
    final List<Vertex> vertices = new ArrayList<>();

    /** The number of the report, known once it is complete. */
    long number;

    private final List<Paths> messages = new ArrayList<>();
    private final Long2ObjectOpenHashMap<Vertex> byId = new Long2ObjectOpenHashMap<>();

    NodeGraph(int life) {
        this.life = life;
    }

    @Nullable
    Vertex find(long id) {
        return byId.get(id);
    }

    /** Returns fewer if the report is shorter. */
    List<Paths> paths(int first, int count) {
        return messages.subList(
                Math.min(first, messages.size()), (int) Math.min((long) first + count, messages.size()));
    }

    /** If the object already has targets, they move to a vertex of their own, which becomes one more target. */
    void add(Paths paths) {
        messages.add(paths);
        Vertex vertex = findOrAdd(paths.objectId());
        vertex.holders = paths.holders();
        boolean continues = vertex.targets.length > 0;
        Vertex[] targets = new Vertex[paths.targetIds().size() + (continues ? 1 : 0)];
        for (int i = 0; i < paths.targetIds().size(); i++) {
            targets[i] = findOrAdd(paths.targetIds().getLong(i));
        }
        if (continues) {
            Vertex earlier = new Vertex(life, 0);
            earlier.targets = vertex.targets;
            targets[targets.length - 1] = earlier;
        }
        vertex.targets = targets;
    }

    private Vertex findOrAdd(long id) {
        Vertex vertex = byId.get(id);
        if (vertex == null) {
            vertex = new Vertex(life, id);
            byId.put(id, vertex);
            vertices.add(vertex);
        }
        return vertex;
    }
}
