package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.util.Comparator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tables at the end of a run's report: messages by kind, and load by node. */
final class CostTables {
    private static final int MAX_NODES = 32;

    private CostTables() {}

    /** Without {@code stats} they are empty. Of a large cluster, only the nodes that sent most are listed. */
    static void write(JsonGenerator json, @Nullable Stats stats) throws IOException {
        Table kinds = new Table("kind", "messages sent", "bytes sent");
        Table load = new Table("node", "messages sent", "bytes sent", "blocks visited");
        if (stats != null) {
            Map<String, Long> bytes = stats.bytesByKind();
            stats.messagesByKind().forEach((kind, count) -> kinds.row(kind, count, bytes.getOrDefault(kind, 0L)));
            stats.nodes().stream()
                    .sorted(Comparator.comparingLong(NodeStats::messagesSent).reversed())
                    .limit(MAX_NODES)
                    .sorted(Comparator.comparingInt(NodeStats::id))
                    .forEach(node -> load.row(node.id(), node.messagesSent(), node.bytesSent(), node.visited()));
        }
        Json.table(json, "kinds", kinds);
        Json.table(json, "load", load);
    }
}
