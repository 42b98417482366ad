package dev.backchain.check;

import dev.backchain.references.ReferencePlan;
import java.util.function.IntToLongFunction;
import java.util.function.LongSupplier;

/**
 * What the checker knows of a cluster's settings.
 *
 * @param ordered whether all nodes' events come in their true order
 * @param simulated whether time is virtual; only then is it judged how long anything takes
 * @param local whether the collector promises to leave alone the nodes that a fault does not concern
 * @param latencyNanos of the slowest configured link; {@code Long.MAX_VALUE} if one loses frames
 * @param heapBytes by node: how many bytes of blocks its heap is sure to hold
 */
public record CheckerSettings(
        int nodes,
        boolean ordered,
        boolean simulated,
        boolean local,
        ReferencePlan references,
        long leaseNanos,
        long silenceNanos,
        long timeoutNanos,
        long latencyNanos,
        IntToLongFunction heapBytes,
        LongSupplier clock) {
    boolean hasLeases() {
        return references.promise() == ReferencePlan.Promise.AFTER_A_LEASE;
    }
}
