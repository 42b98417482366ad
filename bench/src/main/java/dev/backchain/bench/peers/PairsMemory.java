package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import java.util.List;
import java.util.Map;

/**
 * What one remote reference costs: the growth of a JVM that runs both nodes and the program, so handles, arenas, tables
 * and spare room all count.
 */
public final class PairsMemory {
    private PairsMemory() {}

    public static void main(String[] args) {
        int count = Integer.parseInt(args[0]);
        try (Cluster cluster =
                Cluster.start(ClusterConfig.of(2).withChecker(false).withHeap(1L << 30))) {
            long bytesBefore = Figures.usedBytes();
            List<Handle> held = ProgramPairs.passInBulk(cluster, count);
            cluster.settle();
            Figures.print(Map.of("bytes", (Figures.usedBytes() - bytesBefore) / (double) count));
            cluster.node(2).closeAll(held);
        }
    }
}
