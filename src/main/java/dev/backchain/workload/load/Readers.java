package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The nodes after each live object's home, which hold it and read it once, and so keep a replica. */
final class Readers {
    private final BuiltGraph built;
    private final Graph graph;
    private final int[] objects;

    /** By reader, and then as {@link #objects}. */
    private final Handle[][] handles;

    /** Sends the objects to their readers. Their homes must still hold them. */
    Readers(Cluster cluster, Graph graph, BuiltGraph built, int[] objects, int readers) {
        this.built = built;
        this.graph = graph;
        this.objects = objects;
        this.handles = new Handle[readers][objects.length];
        int nodes = cluster.config().size();
        for (int reader = 0; reader < readers; reader++) {
            int step = reader;
            built.inParts("sharing", objects.length, (first, end) -> {
                List<Handle> homes = Arrays.stream(objects, first, end)
                        .mapToObj(built::handle)
                        .toList();
                Handle[] held = new BulkCallsByNode(cluster)
                        .send(homes, i -> (homes.get(i).node() + step) % nodes + 1);
                System.arraycopy(held, 0, handles[step], first, held.length);
            });
        }
    }

    static void check(int readers, ClusterConfig config) {
        if (readers >= config.size()) {
            throw new InputException("--readers " + readers + " needs at least " + (readers + 1) + " nodes");
        }
    }

    /** An object with no scalars has its first slot read. */
    void read() {
        for (Handle[] held : handles) {
            built.inParts("reading", objects.length, (first, end) -> {
                List<Pending<?>> reads = new ArrayList<>();
                for (int i = first; i < end; i++) {
                    if (graph.scalarBytes(objects[i]) > 0) {
                        reads.add(held[i].readAsync(0));
                    } else if (graph.slots(objects[i]) > 0) {
                        reads.add(held[i].getAsync(0));
                    }
                }
                reads.forEach(Pending::await);
            });
        }
    }
}
