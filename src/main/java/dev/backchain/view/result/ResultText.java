package dev.backchain.view.result;

import static dev.backchain.text.Numbers.count;

import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.view.table.Table;
import dev.backchain.workload.run.RunResult;
import java.io.PrintWriter;
import java.util.List;

/** A result for people. */
public final class ResultText {
    private static final int MAX_ROWS = 16;

    private ResultText() {}

    public static void print(RunResult result, PrintWriter out) {
        Stats stats = result.stats();
        printNodes(stats.nodes(), out);
        out.println();
        out.println("objects    " + stats + "; " + count(stats.liveBytes(), "live byte"));
        out.println("messages   " + stats.mutatorMessages() + " for the program, " + stats.collectorMessages()
                + " for the collector; " + count(stats.frames(), "frame") + ", " + count(stats.frameBytes(), "byte"));
        out.println("collector  " + stats.visited() + " visited in " + stats.passes()
                + (stats.passes() == 1 ? " pass" : " passes") + "; 99% of pauses within "
                + (long) Math.ceil(result.pauseMicros(99)) + " us");
        result.dearestStep().ifPresent(visits -> out.println("steps      the dearest cost " + count(visits, "visit")));
        out.println("time       " + Math.round(result.mutateMillis()) + " ms to mutate, "
                + Math.round(result.reclaimMillis()) + " ms to reclaim");
        result.digest().ifPresent(digest -> out.println("digest     " + digest));
        result.audit()
                .ifPresent(audit -> out.println("checker    " + audit.prematureFrees() + " freed too early, "
                        + audit.garbageLeft() + " garbage left"
                        + (audit.garbageLeft() > 0 && audit.findings().isEmpty()
                                ? " (" + result.whyGarbageIsLeft() + ")"
                                : "")));
        out.println(result.ok() ? "ok" : "FAILED");
    }

    public static void printNodes(List<NodeStats> nodes, PrintWriter out) {
        Table table = new Table("node", "state", "objects", "freed", "used bytes", "search messages", "bookkeeping");
        List<NodeStats> shown = nodes.stream()
                .filter(node -> nodes.size() <= MAX_ROWS || node.peakBytes() > 0 || !node.isRunning())
                .limit(MAX_ROWS)
                .toList();
        for (NodeStats node : shown) {
            table.row(
                    node.id(),
                    state(node),
                    node.liveObjects(),
                    node.freedObjects(),
                    node.usedBytes(),
                    node.searchMessages(),
                    node.bookkeeping());
        }
        table.printText(out);
        if (shown.size() < nodes.size()) {
            out.println("and " + count(nodes.size() - shown.size(), "more node") + "; --json lists all");
        }
    }

    static String state(NodeStats node) {
        return node.isRunning() ? "running" : node.isExcluded() ? "excluded" : "crashed";
    }
}
