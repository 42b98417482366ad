package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.AutomaticSearch;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;

/**
 * Builds the graph of a heap dump or a graph file on the cluster, and keeps only its roots; with {@code dropRoots} not even those.
 *
 * @param readers how many other nodes hold a replica of each object that stays reachable
 */
public record GraphWorkload(ObjectGraph graph, Placement placement, boolean dropRoots, int readers)
        implements Workload {
    private record Placed(ObjectGraph graph, Placement placement, int nodes, long seed) implements Graph {
        @Override
        public int size() {
            return graph.size();
        }

        @Override
        public int home(int object) {
            return placement.node(object, size(), nodes, seed);
        }

        @Override
        public int slots(int object) {
            return graph.slotCount(object);
        }

        @Override
        public int scalarBytes(int object) {
            return graph.scalarBytes(object);
        }

        @Override
        public boolean isScattered() {
            return true;
        }

        @Override
        public int target(int object, int slot) {
            return graph.target(object, slot);
        }
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        ReplicaReaders.check(readers, config);
        return BulkSettings.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        BuiltGraph built = new BuiltGraph(cluster, placed(cluster.config()), run.narrator());
        BitSet kept = new BitSet();
        for (int root : dropRoots ? new int[0] : graph.roots()) {
            kept.set(root);
        }
        if (readers > 0) {
            new ReplicaReaders(cluster, placed(cluster.config()), built, reachable(kept), readers).read();
        }
        // These handles were needed only for building. Searching before all of them are gone would be wasted work.
        try (AutomaticSearch.Pause paused =
                cluster.controller().automaticSearch().pause()) {
            built.drop(object -> !kept.get(object));
            cluster.controller().client().awaitDrops();
        }
    }

    private int[] reachable(BitSet roots) {
        BitSet seen = (BitSet) roots.clone();
        IntArrayList objects = IntArrayList.toList(roots.stream());
        for (int i = 0; i < objects.size(); i++) {
            for (int slot = 0; slot < graph.slotCount(objects.getInt(i)); slot++) {
                int target = graph.target(objects.getInt(i), slot);
                if (target != ObjectGraph.NULL && !seen.get(target)) {
                    seen.set(target);
                    objects.add(target);
                }
            }
        }
        return objects.toIntArray();
    }

    /** The node that an object is put on. */
    public int home(int object, ClusterConfig config) {
        return placed(config).home(object);
    }

    private Graph placed(ClusterConfig config) {
        return new Placed(graph, placement, config.size(), config.seed());
    }
}
