package dev.backchain.view.live;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.host.PauseHistograms;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The cluster's counters in Prometheus's text format. A node that is down has only the metrics that say so.
 * Prometheus's client library is not used, because it would replace only {@link #append}: every label is a number, so
 * nothing needs escaping.
 */
final class Metrics {
    private record Metric<T>(String name, String help, Function<T, Number> value) {}

    private static final double NANOS_PER_SECOND = 1e9;

    private static final List<Metric<ClusterCounters.Entry>> OF_EVERY_NODE = List.of(
            new Metric<>(
                    "node_up",
                    "1 if the node runs.",
                    entry -> entry.condition() == ClusterCounters.Condition.RUNNING ? 1 : 0),
            new Metric<>(
                    "node_excluded",
                    "1 if the node is excluded.",
                    entry -> entry.condition() == ClusterCounters.Condition.EXCLUDED ? 1 : 0),
            new Metric<>(
                    "node_incarnation",
                    "How often the node has been started.",
                    entry -> Ids.incarnation(entry.life())));

    private static final List<Metric<Counters>> OF_RUNNING_NODES = List.of(
            new Metric<>(
                    "objects", "Objects in the heap, garbage included.", counters -> ClusterCounters.objects(counters)),
            new Metric<>("objects_allocated_total", "Objects allocated.", Counters::getAllocated),
            new Metric<>("objects_freed_total", "Objects freed.", Counters::getFreed),
            new Metric<>("live_bytes", "Size of the objects, as asked for.", Counters::getLiveBytes),
            new Metric<>("used_bytes", "What the allocator has handed out.", Counters::getUsedBytes),
            new Metric<>("arena_bytes", "Size of the arena.", Counters::getArenaBytes),
            new Metric<>("proxies", "Proxies for other nodes' objects.", Counters::getProxies),
            new Metric<>(
                    "remote_backlinks", "Other nodes' proxies for this node's objects.", Counters::getRemoteBacklinks),
            new Metric<>("pins", "Pins for references under way.", Counters::getPins),
            new Metric<>("replicas", "Replicas kept for reading.", Counters::getReplicas),
            new Metric<>("table_entries", "Entries in marking tables.", Counters::getTableEntries),
            new Metric<>("mutator_messages_total", "Messages sent for programs.", Counters::getMutatorMessages),
            new Metric<>(
                    "collector_messages_total", "Messages sent for the collector.", Counters::getCollectorMessages),
            new Metric<>("frames_total", "Frames sent.", Counters::getFrames),
            new Metric<>("frame_bytes_total", "Bytes sent.", Counters::getFrameBytes),
            new Metric<>("passes_total", "Passes led.", Counters::getPasses),
            new Metric<>("visited_total", "Objects and proxies examined by the collector.", Counters::getVisited),
            new Metric<>(
                    "pause_max_seconds",
                    "The longest pause so far.",
                    counters -> PauseHistograms.decode(counters.getPauses()).getMaxValue() / NANOS_PER_SECOND));

    private Metrics() {}

    static String of(ClusterCounters counters) {
        Map<Integer, ClusterCounters.Entry> latest = new LinkedHashMap<>();
        counters.entries().forEach(entry -> latest.put(Ids.node(entry.life()), entry));
        List<ClusterCounters.Entry> running = latest.values().stream()
                .filter(entry -> entry.condition() == ClusterCounters.Condition.RUNNING)
                .toList();
        StringBuilder text = new StringBuilder();
        OF_EVERY_NODE.forEach(metric -> append(text, metric, latest.values(), Function.identity()));
        OF_RUNNING_NODES.forEach(metric -> append(text, metric, running, ClusterCounters.Entry::counters));
        return text.toString();
    }

    private static <T> void append(
            StringBuilder text,
            Metric<T> metric,
            Collection<ClusterCounters.Entry> entries,
            Function<ClusterCounters.Entry, T> source) {
        String name = "backchain_" + metric.name;
        text.append("# HELP " + name + " " + metric.help + "\n");
        text.append("# TYPE " + name + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
        for (ClusterCounters.Entry entry : entries) {
            text.append(name + "{node=\"" + Ids.node(entry.life()) + "\"} " + metric.value.apply(source.apply(entry))
                    + "\n");
        }
    }
}
