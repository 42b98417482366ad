package dev.backchain.workload.run;

import dev.backchain.alloc.Arena;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.runtime.host.ResolvedConfig;
import java.time.Duration;

/** How a workload of very many operations is set up, and how many it starts at once. */
public final class Bulk {
    private static final int MAX_ITEMS_PER_BATCH = 4096;

    /** What a batch holds on to for one item, roughly; it must not fill a small heap by itself. */
    private static final int HEAP_BYTES_PER_ITEM = 4096;

    /** A busy node is no silent node, and a bulk load keeps nodes busy. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private Bulk() {}

    /** The plan for a large input: heaps grow unless they are told a limit. */
    public static ResolvedConfig plan(ClusterConfig config) {
        boolean patient = config.operationTimeout().compareTo(PATIENCE) >= 0;
        return ResolvedConfig.of(patient ? config : config.withOperationTimeout(PATIENCE))
                .withDefaultHeap(Arena.MAX_BYTES);
    }

    public static int itemsPerBatch(ClusterConfig config) {
        long items = MAX_ITEMS_PER_BATCH;
        for (NodeConfig node : config.nodes()) {
            items = Math.min(items, node.heapBytes().orElse(Long.MAX_VALUE) / HEAP_BYTES_PER_ITEM);
        }
        return (int) Math.max(items, 1);
    }
}
