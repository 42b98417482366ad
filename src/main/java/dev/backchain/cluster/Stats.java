package dev.backchain.cluster;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.SentKind;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.host.MessageNames;
import dev.backchain.runtime.host.PauseHistograms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;

/** A cluster's counters at one moment. Always, allocated = live + freed + lost. */
public final class Stats {
    private final List<ClusterCounters.Entry> entries;
    private final MessageNames names;

    Stats(ClusterCounters census) {
        this.entries = census.entries();
        this.names = census.names();
    }

    /** The objects that were ever allocated. */
    public long allocated() {
        return sum(Counters::getAllocated);
    }

    /** The objects in the heaps, garbage that is not yet freed included. A crashed node's count until it is excluded. */
    public long live() {
        return allocated() - freed() - lost();
    }

    /** The objects that have been freed. */
    public long freed() {
        return sum(Counters::getFreed);
    }

    /** The objects that went with an excluded node. */
    public long lost() {
        // The nodes are asked one by one, so an object that is moving may be counted on both of its homes or on
        // neither.
        boolean hasExclusion =
                entries.stream().anyMatch(entry -> entry.condition() == ClusterCounters.Condition.EXCLUDED);
        return hasExclusion ? Math.max(0, allocated() - freed() - sumOfMembers(ClusterCounters::objects)) : 0;
    }

    /** The size of the live objects as asked for: 8 bytes a slot, and the scalar bytes. */
    public long liveBytes() {
        return sumOfMembers(Counters::getLiveBytes);
    }

    /** Messages for sends, loads, stores, replicas and names. */
    public long mutatorMessages() {
        return sum(Counters::getMutatorMessages);
    }

    /** Messages for registering and releasing references, for searching, and for exclusions. */
    public long collectorMessages() {
        return sum(Counters::getCollectorMessages);
    }

    /** The messages that were sent, by the name of their kind. They add up to those for the program and the collector. */
    public Map<String, Long> messagesByKind() {
        return byKind(entries, names, SentKind::getCount);
    }

    /** The bytes of those messages, before they are packed into frames. So they do not add up to {@link #frameBytes}. */
    public Map<String, Long> bytesByKind() {
        return byKind(entries, names, SentKind::getBytes);
    }

    /** The handles that are open on the running nodes, those of other clients included. */
    public long handles() {
        return entries.stream()
                .filter(entry -> entry.condition() == ClusterCounters.Condition.RUNNING)
                .mapToLong(entry -> entry.counters().getHandles())
                .sum();
    }

    /** The frames that carried the messages, with acknowledgements and resends. */
    public long frames() {
        return sum(Counters::getFrames);
    }

    /** The size of those frames on the wire. */
    public long frameBytes() {
        return sum(Counters::getFrameBytes);
    }

    /** The objects and proxies that a cycle search or a marker examined. */
    public long visited() {
        return sum(Counters::getVisited);
    }

    /** The searches or markings that were started. */
    public long passes() {
        return sum(Counters::getPasses);
    }

    /** The replicas that the collector's own writes to live objects invalidated. */
    public long invalidations() {
        return sum(Counters::getInvalidations);
    }

    /** A percentile, from 0 to 100, of the stretches in which the collector kept a node from serving operations. */
    public Duration pause(double percentile) {
        Histogram all = PauseHistograms.empty();
        entries.forEach(entry -> all.add(PauseHistograms.decode(entry.counters().getPauses())));
        return Duration.ofNanos(all.getValueAtPercentile(percentile));
    }

    /** One entry a node, in order. */
    public List<NodeStats> nodes() {
        List<NodeStats> nodes = new ArrayList<>();
        for (int first = 0, i = 0; i < entries.size(); i++) {
            if (i + 1 == entries.size()
                    || Ids.node(entries.get(i + 1).life())
                            != Ids.node(entries.get(i).life())) {
                nodes.add(new NodeStats(entries.subList(first, i + 1), names));
                first = i + 1;
            }
        }
        return nodes;
    }

    @Override
    public String toString() {
        return allocated() + " allocated, " + live() + " live, " + freed() + " freed, " + lost() + " lost";
    }

    static Map<String, Long> byKind(
            List<ClusterCounters.Entry> lives, MessageNames names, ToLongFunction<SentKind> figure) {
        Map<Integer, Long> byCode = new TreeMap<>();
        for (ClusterCounters.Entry life : lives) {
            life.counters()
                    .getSentList()
                    .forEach(kind -> byCode.merge(kind.getCode(), figure.applyAsLong(kind), Long::sum));
        }
        Map<String, Long> byName = new LinkedHashMap<>();
        byCode.forEach((code, sum) -> byName.merge(names.of(code), sum, Long::sum));
        return Collections.unmodifiableMap(byName);
    }

    private long sum(ToLongFunction<Counters> counter) {
        long sum = 0;
        for (ClusterCounters.Entry entry : entries) {
            sum += counter.applyAsLong(entry.counters());
        }
        return sum;
    }

    private long sumOfMembers(ToLongFunction<Counters> counter) {
        long sum = 0;
        for (ClusterCounters.Entry entry : entries) {
            sum += entry.condition() == ClusterCounters.Condition.EXCLUDED ? 0 : counter.applyAsLong(entry.counters());
        }
        return sum;
    }
}
