package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.Client;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Narrator;
import java.util.Map;

/** What one remote reference costs: the growth of a JVM that runs both nodes, so arenas, tables and spare room all count. */
public final class PairsMemory {
    private PairsMemory() {}

    public static void main(String[] args) {
        int count = Integer.parseInt(args[0]);
        int[] handles = new int[count];
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withChecker(false))) {
            Client client = cluster.controller().client();
            int home = client.roster().life(1);
            int holder = client.roster().life(2);
            Bulk bulk = new Bulk(client, cluster.config(), Narrator.SILENT);
            long bytesBefore = Figures.usedBytes();
            bulk.forEach(
                    "allocating",
                    count,
                    (batch, item) -> batch.allocate(home, 0, Long.BYTES),
                    (batch, index, item) -> handles[item] = batch.handle(index));
            bulk.forEach("sending", count, (batch, item) -> {
                batch.send(home, handles[item], holder);
                batch.drop(home, handles[item]);
            });
            cluster.settle();
            Figures.print(Map.of("bytes", (Figures.usedBytes() - bytesBefore) / (double) handles.length));
        }
    }
}
