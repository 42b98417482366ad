package dev.backchain.gc;

/**
 * Internal. How patient and how eager a node is.
 *
 * @param silenceNanos a peer that acknowledges nothing for this long is silent
 * @param operationNanos how long an operation may wait
 * @param idleNanos a program that does nothing for this long is idle, which is a good time to collect
 * @param operationsPerPass a busy program earns a collection with this many operations, more after a costly one
 * @param stepBudget the units of work in one step of the collector
 */
public record NodeTiming(
        long silenceNanos, long operationNanos, long idleNanos, int operationsPerPass, int stepBudget) {
    public static NodeTiming of(long silenceNanos, long operationNanos, int stepBudget) {
        return new NodeTiming(silenceNanos, operationNanos, 2_000L * stepBudget, 16 * stepBudget, stepBudget);
    }
}
