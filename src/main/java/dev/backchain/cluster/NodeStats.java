package dev.backchain.cluster;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.SentKind;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.host.MessageNames;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * The counters of one node's present incarnation: the last known if it has crashed, and zero if it is excluded. Its visits
 * and what it has sent are those of all its incarnations, so that the nodes add up to the cluster.
 */
public final class NodeStats {
    private final int life;
    private final ClusterCounters.Condition condition;
    private final Counters counters;

    private final List<ClusterCounters.Entry> lives;
    private final MessageNames names;

    /** The last of {@code lives} is the present one. */
    NodeStats(List<ClusterCounters.Entry> lives, MessageNames names) {
        ClusterCounters.Entry entry = lives.get(lives.size() - 1);
        this.lives = lives;
        this.names = names;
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
        return ClusterCounters.objects(counters);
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

    /** The objects and proxies that its collector examined. */
    public long visited() {
        return sum(Counters::getVisited);
    }

    /** The messages that it sent, for the program and for the collector. */
    public long messagesSent() {
        return sum(each -> each.getMutatorMessages() + each.getCollectorMessages());
    }

    /** The size on the wire of the frames that it sent. */
    public long bytesSent() {
        return sum(Counters::getFrameBytes);
    }

    /** Its share of {@link Stats#messagesByKind}. */
    public Map<String, Long> messagesByKind() {
        return Stats.byKind(lives, names, SentKind::getCount);
    }

    /** Its share of {@link Stats#bytesByKind}. */
    public Map<String, Long> bytesByKind() {
        return Stats.byKind(lives, names, SentKind::getBytes);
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

    private long sum(ToLongFunction<Counters> counter) {
        return lives.stream()
                .map(ClusterCounters.Entry::counters)
                .mapToLong(counter)
                .sum();
    }
}
