package dev.backchain.node;

import dev.backchain.dsm.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NodeTiming;
import dev.backchain.heap.JvmRoom;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * All that makes one node differ from another.
 *
 * @param nodes the size of the cluster
 * @param without the safeguards that are switched off
 */
public record NodeSettings(
        int life,
        int nodes,
        long heapLimitBytes,
        String allocator,
        List<Long> partitionBytes,
        TrackingKind tracking,
        CollectorPlan collector,
        Map<String, String> collectorOptions,
        ReferenceProtocol references,
        long leaseNanos,
        Set<String> without,
        NodeTiming timing,
        JvmRoom jvm) {}
