package dev.backchain.gc.central;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One report of one node. A proxy that is not in it counts as live: a root reaches it, or it is newer. */
final class NodeGraph {
    final int life;
    final List<Vertex> vertices = new ArrayList<>();

    /** Known once the report is whole. */
    long number;

    private final List<long[]> records = new ArrayList<>();
    private final Long2ObjectOpenHashMap<Vertex> byId = new Long2ObjectOpenHashMap<>();

    NodeGraph(int life) {
        this.life = life;
    }

    @Nullable
    Vertex find(long id) {
        return byId.get(id);
    }

    /** As many of them as there are. */
    List<long[]> records(int first, int count) {
        return records.subList(Math.min(first, records.size()), (int) Math.min((long) first + count, records.size()));
    }

    /** Takes the words of a PATHS record. */
    void add(long[] paths) {
        records.add(paths);
        int firstTarget = 2 + (int) paths[1];
        Vertex vertex = findOrAdd(paths[0]);
        vertex.holders = new int[firstTarget - 2];
        for (int i = 2; i < firstTarget; i++) {
            vertex.holders[i - 2] = (int) paths[i];
        }
        boolean continues = vertex.targets.length > 0;
        Vertex[] targets = new Vertex[paths.length - firstTarget + (continues ? 1 : 0)];
        for (int i = firstTarget; i < paths.length; i++) {
            targets[i - firstTarget] = findOrAdd(paths[i]);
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
