package dev.backchain.check;

/**
 * What a whole cluster has sent so far, and what it keeps now.
 *
 * @param programMessages for loads, stores, sends and names
 * @param collectorMessages for references, exclusions and full heaps, and the collector's own
 * @param searchMessages the collector's own, counted at both ends
 * @param waits requests, queued accesses and records of names that wait for another node
 */
public record ClusterCosts(
        long programMessages, long collectorMessages, long searchMessages, long tableEntries, long waits) {}
