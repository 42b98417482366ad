package dev.backchain.runtime.client;

import dev.backchain.check.ClusterCosts;
import dev.backchain.check.Finding;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.CountersOrBuilder;
import dev.backchain.runtime.host.MessageNames;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** The counters of every life that a cluster has had, sorted by node and then by incarnation. */
public record ClusterCounters(List<Entry> entries, MessageNames names) {
    /** Whether a life runs. */
    public enum Condition {
        RUNNING,
        CRASHED,
        EXCLUDED
    }

    /** For a life that no longer runs, the counters are the last that were read. */
    public record Entry(int life, Condition condition, Counters counters) {}

    /** The objects in one node's heap. */
    public static long objects(CountersOrBuilder counters) {
        return counters.getAllocated() + counters.getMovedIn() - counters.getFreed();
    }

    Int2LongMap objectsByRunningLife() {
        Int2LongMap objects = new Int2LongOpenHashMap();
        for (Entry entry : entries) {
            if (entry.condition == Condition.RUNNING) {
                objects.put(entry.life, objects(entry.counters));
            }
        }
        return objects;
    }

    ClusterCosts costs() {
        List<Counters> all = entries.stream().map(Entry::counters).toList();
        List<Counters> running = entries.stream()
                .filter(entry -> entry.condition == Condition.RUNNING)
                .map(Entry::counters)
                .toList();
        return new ClusterCosts(
                all.stream().mapToLong(Counters::getMutatorMessages).sum(),
                all.stream().mapToLong(Counters::getCollectorMessages).sum(),
                all.stream().mapToLong(Counters::getSearchMessages).sum(),
                running.stream().mapToLong(Counters::getTableEntries).sum(),
                running.stream().mapToLong(Counters::getWaits).sum());
    }

    /**
     * What a settled cluster has failed to clean up. No pins, table entries or waits may be left, and once all objects
     * are freed, nothing else either. A crashed node excuses everything.
     */
    List<Finding> leftovers() {
        List<Finding> findings = new ArrayList<>();
        if (entries.stream().anyMatch(entry -> entry.condition == Condition.CRASHED)) {
            return findings;
        }
        boolean noObjects = objectsByRunningLife().values().longStream().sum() == 0;
        for (Entry entry : entries) {
            Counters left = entry.counters;
            long temporary = left.getPins() + left.getTableEntries() + left.getWaits();
            long forObjects = left.getProxies() + left.getRemoteBacklinks() + left.getReplicas() + left.getUsedBytes();
            if (entry.condition == Condition.RUNNING && (temporary > 0 || (noObjects && forObjects > 0))) {
                findings.add(Finding.of(
                        Finding.Kind.BOOKKEEPING,
                        "node " + Ids.node(entry.life) + " is left with " + left.getPins() + " pins, "
                                + left.getTableEntries() + " table entries, " + left.getWaits() + " waits, "
                                + left.getProxies() + " proxies, "
                                + left.getRemoteBacklinks() + " remote backlinks, " + left.getReplicas()
                                + " replicas and " + left.getUsedBytes() + " bytes"));
            }
        }
        return findings;
    }
}
