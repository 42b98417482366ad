package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.stream.IntStream;

/**
 * Builds a live heap, settles and zeroes the counters; then builds a shape and drops it.
 *
 * @param objects how many the shape has; for {@link Shape#CHURN}, how many writes
 * @param readers how many other nodes hold a replica of each live object
 */
public record ShapeWorkload(Shape shape, int objects, int live, int ringSize, Placement placement, int readers)
        implements Workload {
    /** The limit for the shape's objects, and for the live ones. */
    public static final int MAX_OBJECTS = 500_000_000;

    private static final int WRITES_PER_REPORT = 1 << 16;

    /** With no readers. */
    public ShapeWorkload(Shape shape, int objects, int live, int ringSize, Placement placement) {
        this(shape, objects, live, ringSize, placement, 0);
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        if (shape == Shape.PAIRS && config.size() < 2) {
            throw new InputException("pairs needs at least two nodes");
        }
        if (shape == Shape.CHURN && live == 0) {
            throw new InputException("churn writes among the live objects, so it needs --live");
        }
        BesideLiveHeap.check(live, readers, config);
        return BulkSettings.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        BuiltGraph alive = buildLiveHeap(cluster, run);
        if (shape == Shape.CHURN) {
            churn(alive, cluster.config(), run);
            return;
        }
        BuiltGraph built = new BuiltGraph(cluster, graph(objects, cluster.config()), run.narrator());
        if (shape == Shape.PAIRS) {
            built.handOver(2);
        }
        run.startReclaiming();
        built.drop(object -> true);
    }

    private Graph graph(int size, ClusterConfig config) {
        return new ShapeGraph(shape, size, ringSize, placement, config.size(), config.seed());
    }

    /** A program can write only to what it holds, so for churn every live object keeps its handle. */
    private BuiltGraph buildLiveHeap(Cluster cluster, Run run) {
        if (shape == Shape.CHURN) {
            return BesideLiveHeap.prepare(cluster, graph(live, cluster.config()), object -> true, readers, run);
        }
        LiveHeap trees = new LiveHeap(live, cluster.config().size());
        return BesideLiveHeap.prepare(cluster, trees, trees::isRoot, readers, run);
    }

    /**
     * A bulk call blocks, so it takes two threads to keep a node busy. Under sim there is one, so that a seed repeats
     * the run.
     */
    private void churn(BuiltGraph alive, ClusterConfig config, Run run) {
        int threads = config.transport() == Transport.SIM ? 1 : 2;
        IntStream.range(0, threads).parallel().forEach(thread -> {
            // Short calls, so that their handles stay in the processor's cache.
            Linker linker = alive.linker(1);
            for (int write = thread; write < objects; write += threads) {
                int place = Placement.draw(config.seed(), 2L * write, 2 * live);
                linker.link(place >>> 1, place & 1, Placement.draw(config.seed(), 2L * write + 1, live));
                if (write % WRITES_PER_REPORT == 0) {
                    run.narrator().progress("writing", write, objects);
                }
            }
            linker.finish();
        });
    }
}
