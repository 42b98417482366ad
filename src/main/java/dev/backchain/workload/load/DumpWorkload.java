package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.host.Blueprint;
import dev.backchain.workload.dump.HeapDump;
import dev.backchain.workload.dump.RootPath;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Builds a JVM's heap on the cluster, and keeps only its roots; with {@code dropRoots} not even those.
 *
 * @param readers how many other nodes hold a replica of each object that stays reachable
 */
public record DumpWorkload(HeapDump dump, Placement placement, boolean dropRoots, int readers) implements Workload {
    /** With no readers. */
    public DumpWorkload(HeapDump dump, Placement placement, boolean dropRoots) {
        this(dump, placement, dropRoots, 0);
    }

    private record Placed(HeapDump dump, Placement placement, int nodes, long seed) implements Graph {
        @Override
        public int size() {
            return dump.size();
        }

        @Override
        public int home(int object) {
            return placement.node(object, size(), nodes, seed);
        }

        @Override
        public int slots(int object) {
            return dump.slotCount(object);
        }

        @Override
        public int scalarBytes(int object) {
            return dump.scalarBytes(object);
        }

        @Override
        public int target(int object, int slot) {
            return dump.target(object, slot);
        }
    }

    @Override
    public Blueprint plan(ClusterConfig config) {
        Readers.check(readers, config);
        return Bulk.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        BuiltGraph built = new BuiltGraph(cluster, placed(cluster.config()), run.narrator());
        BitSet kept = new BitSet();
        for (int root : dropRoots ? new int[0] : dump.roots()) {
            kept.set(root);
        }
        if (readers > 0) {
            new Readers(cluster, placed(cluster.config()), built, reachable(kept), readers, run.narrator()).read();
        }
        built.drop(object -> !kept.get(object));
    }

    private int[] reachable(BitSet roots) {
        BitSet met = (BitSet) roots.clone();
        IntArrayList objects = IntArrayList.toList(roots.stream());
        for (int i = 0; i < objects.size(); i++) {
            for (int slot = 0; slot < dump.slotCount(objects.getInt(i)); slot++) {
                int target = dump.target(objects.getInt(i), slot);
                if (target != HeapDump.NULL && !met.get(target)) {
                    met.set(target);
                    objects.add(target);
                }
            }
        }
        return objects.toIntArray();
    }

    /** A shortest path from a root to an instance of the class, a line for each object. */
    public List<String> why(String className, ClusterConfig config) {
        RootPath path = dump.shortestPathTo(className).orElse(null);
        if (path == null) {
            return List.of("no root reaches an instance of " + className);
        }
        Graph graph = placed(config);
        List<String> lines = new ArrayList<>(List.of("a shortest path to " + className + ":"));
        for (RootPath.Step step : path.steps()) {
            String via = step.via().isEmpty() ? "root (" + path.rootKind() + ")" : "  " + step.via();
            lines.add("  " + via + " -> " + step.className() + " on node " + graph.home(step.object()));
        }
        return lines;
    }

    private Graph placed(ClusterConfig config) {
        return new Placed(dump, placement, config.size(), config.seed());
    }
}
