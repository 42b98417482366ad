package dev.backchain.workload.run;

import dev.backchain.alloc.Arena;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.runtime.host.ResolvedConfig;
import java.time.Duration;

/** Settings for workloads of very many operations. */
public final class BulkSettings {
    private static final int MAX_ITEMS_PER_BATCH = 4096;

    /** Roughly how much heap one item of a batch keeps alive. A batch alone must not fill a small heap. */
    private static final int HEAP_BYTES_PER_ITEM = 4096;

    /** A bulk load keeps nodes busy for long, and operations must not time out because of that. */
    private static final Duration OPERATION_TIMEOUT = Duration.ofMinutes(2);

    private BulkSettings() {}

    /**
     * Resolves a configuration for a large input: a long timeout, and no limit on a heap unless the user has set one.
     */
    public static ResolvedConfig plan(ClusterConfig config) {
        boolean longEnough = config.operationTimeout().compareTo(OPERATION_TIMEOUT) >= 0;
        return ResolvedConfig.of(longEnough ? config : config.withOperationTimeout(OPERATION_TIMEOUT))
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
