package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** One drop kills a whole chain or ring on a node, while the program keeps reading another object of that node. */
public final class MassDeath {
    private static final int READS_PER_LOOK = 200;

    private MassDeath() {}

    /** Arguments: the number of objects, then {@code chain} or {@code ring}. */
    public static void main(String[] args) {
        int count = Integer.parseInt(args[0]);
        try (Cluster cluster =
                        Cluster.start(ClusterConfig.of(1).withChecker(false).withHeap(1L << 30));
                Handle bystander = cluster.node(1).allocate()) {
            Runnable lastDrop = build(cluster, count, args[1].equals("ring"));
            cluster.settle();
            cluster.controller().counters().reset();
            Histogram reads = new Histogram(2);
            lastDrop.run();
            while (cluster.stats().freed() < count) {
                for (int i = 0; i < READS_PER_LOOK; i++) {
                    long startNanos = System.nanoTime();
                    bystander.read();
                    reads.recordValue(System.nanoTime() - startNanos);
                }
            }
            Stats stats = cluster.stats();
            Figures.print(Map.of(
                    "p99", stats.pause(99).toNanos() / 1e3,
                    "max", stats.pause(100).toNanos() / 1e3,
                    "reads", reads.getTotalCount(),
                    "readP99", reads.getValueAtPercentile(99) / 1e3));
        }
    }

    private static Runnable build(Cluster cluster, int count, boolean ring) {
        ClusterNode node = cluster.node(1);
        List<Handle> objects = node.allocateAll(count, 1, Long.BYTES);
        List<Handle> rest = objects.subList(1, count);
        node.setAll(objects.subList(0, count - 1), new int[count - 1], rest);
        if (ring) {
            objects.get(count - 1).set(0, objects.get(0));
        }
        node.closeAll(rest);
        return objects.get(0)::close;
    }
}
