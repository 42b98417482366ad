package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Builds a live heap, settles and zeroes the counters; then plays another workload.
 *
 * @param readers how many other nodes hold a replica of each live object
 */
public record BesideLiveHeap(Workload workload, int live, int readers) implements Workload {
    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        check(live, readers, config);
        return workload.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        LiveHeap trees = new LiveHeap(live, cluster.config().size());
        prepare(cluster, trees, trees::isRoot, readers, run);
        workload.play(cluster, run);
    }

    @Override
    public void settled(Cluster cluster, Run run) {
        workload.settled(cluster, run);
    }

    @Override
    public String label(long id) {
        return workload.label(id);
    }

    static void check(int live, int readers, ClusterConfig config) {
        if (readers > 0 && live == 0) {
            throw new InputException("readers read the live objects, so --readers needs --live");
        }
        ReplicaReaders.check(readers, config);
    }

    /**
     * Builds the live heap. The readers read at the very end. Otherwise a collection during the preparation could
     * invalidate their replicas before the counting starts.
     */
    static BuiltGraph prepare(Cluster cluster, Graph graph, IntPredicate kept, int readers, Run run) {
        BuiltGraph built = new BuiltGraph(cluster, graph, run.narrator());
        int[] shared = IntStream.range(0, readers == 0 ? 0 : graph.size()).toArray();
        ReplicaReaders reading = new ReplicaReaders(cluster, graph, built, shared, readers);
        built.drop(kept.negate());
        cluster.settle();
        reading.read();
        cluster.startMeasuring();
        return built;
    }
}
