package dev.backchain.node;

import dev.backchain.alloc.AllocatorPlan;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NodeTiming;
import dev.backchain.heap.JvmRoom;
import dev.backchain.heap.TrackingKind;
import dev.backchain.references.ReferencePlan;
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
        AllocatorPlan allocator,
        List<Long> partitionBytes,
        TrackingKind tracking,
        CollectorPlan collector,
        Map<String, String> options,
        ReferencePlan references,
        long leaseNanos,
        Set<String> without,
        NodeTiming timing,
        JvmRoom jvm) {}
