package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.Client;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Narrator;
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
            cluster.controller().census(true);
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
        Client client = cluster.controller().client();
        int life = client.roster().life(1);
        Bulk bulk = new Bulk(client, cluster.config(), Narrator.SILENT);
        int[] handles = new int[count];
        bulk.forEach(
                "allocating",
                count,
                (batch, item) -> batch.allocate(life, 1, Long.BYTES),
                (batch, index, item) -> handles[item] = batch.handle(index));
        bulk.forEach(
                "linking",
                ring ? count : count - 1,
                (batch, item) -> batch.set(life, handles[item], 0, handles[(item + 1) % count]));
        bulk.forEach("dropping", count - 1, (batch, item) -> batch.drop(life, handles[item + 1]));
        return () -> client.drop(life, handles[0]);
    }
}
