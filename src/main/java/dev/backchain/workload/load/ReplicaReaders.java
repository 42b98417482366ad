package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Gives objects replicas. The readers of an object are the nodes that follow its home; each holds it and reads it once.
 */
final class ReplicaReaders {
    private final BuiltGraph built;
    private final Graph graph;
    private final int[] objects;

    /** Indexed by reader, and then like {@link #objects}. */
    private final Handle[][] handles;

    /** Sends the objects to their readers. Their homes must still hold them. */
    ReplicaReaders(Cluster cluster, Graph graph, BuiltGraph built, int[] objects, int readers) {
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

    /** Reads each object's first scalar word, or its first slot if it has no scalars. */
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
