package dev.backchain.cluster;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.client.ClusterCounters;

/** The counters of one node's present incarnation: the last known if it has crashed, and zero if it is excluded. */
public final class NodeStats {
    private final int life;
    private final ClusterCounters.Condition condition;
    private final Counters counters;

    NodeStats(ClusterCounters.Entry entry) {
        this.life = entry.life();
        this.condition = entry.condition();
        this.counters = isExcluded() ? Counters.getDefaultInstance() : entry.counters();
    }

    /** The node's number, from 1. */
    public int id() {
        return Ids.node(life);
    }

    /** 1 at first, and one more after each restart. */
    public int incarnation() {
        return Ids.incarnation(life);
    }

    /** False once it has crashed or is excluded. */
    public boolean isRunning() {
        return condition == ClusterCounters.Condition.RUNNING;
    }

    /** Whether it has been declared gone, and not restarted since. */
    public boolean isExcluded() {
        return condition == ClusterCounters.Condition.EXCLUDED;
    }

    /** The objects in its heap, garbage that is not yet freed included. */
    public long liveObjects() {
        return counters.getAllocated() - counters.getFreed();
    }

    /** The objects that it has freed. */
    public long freedObjects() {
        return counters.getFreed();
    }

    /** What its allocator has handed out, headers, proxies and backpacks included. */
    public long usedBytes() {
        return counters.getUsedBytes();
    }

    /** The most that {@link #usedBytes} has been. */
    public long peakBytes() {
        return counters.getPeakBytes();
    }

    /** The cycle-search and marking messages that it sent or received. */
    public long searchMessages() {
        return counters.getSearchMessages();
    }

    /** Its proxies, remote backlinks, pins, replicas and marking-table entries. */
    public long bookkeeping() {
        return counters.getProxies()
                + counters.getRemoteBacklinks()
                + counters.getPins()
                + counters.getReplicas()
                + counters.getTableEntries();
    }

    @Override
    public String toString() {
        return "node " + id() + ": " + liveObjects() + " objects in " + usedBytes() + " bytes";
    }
}
