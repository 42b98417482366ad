package dev.backchain.view.report;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.runtime.inspect.HeapView;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.regex.Pattern;

/**
 * Writes the heaps as a Graphviz graph, with one box for each running node. It writes line by line, because a graph
 * library would first build a second copy of a heap that may have millions of objects.
 */
final class Dot {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");

    private final Writer out;
    private final LongFunction<String> labels;

    private Dot(Writer out, LongFunction<String> labels) {
        this.out = out;
        this.labels = labels;
    }

    static void write(Path file, String title, HeapView view, LongFunction<String> labels) {
        try (Writer out = OutputFile.open(file)) {
            new Dot(out, labels).writeGraph(title, view);
        } catch (IOException e) {
            throw OutputFile.failure(file, e);
        }
    }

    /** Graphviz reads backslash escapes and HTML entities even inside quotes. */
    private static String quote(String text) {
        String plain = CONTROL.matcher(Json.clip(text)).replaceAll(" ");
        return '"' + plain.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;") + '"';
    }

    /** A block on its object's node of birth goes by the id alone. */
    private static String name(int life, long id) {
        return quote(Ids.show(id) + (Ids.home(id) == life ? "" : "@" + Ids.node(life)));
    }

    private void writeGraph(String title, HeapView view) throws IOException {
        out.write("digraph heap {\n  label=" + quote(title) + ";\n  rankdir=LR;\n");
        out.write("  node [style=filled, fillcolor=\"#cfe6f5\", color=\"#0072b2\"];\n");
        for (Map.Entry<Integer, HeapPage> heap : view.heaps().entrySet()) {
            int node = Ids.node(heap.getKey());
            out.write("  subgraph cluster_" + node + " {\n    label=\"node " + node + "\";\n");
            if (heap.getValue().getBlocksCount() == 0) {
                out.write("    empty_" + node + " [label=\"empty\", shape=plaintext, style=solid];\n");
            }
            for (Block block : heap.getValue().getBlocksList()) {
                writeBlock(heap.getKey(), block);
            }
            out.write("  }\n");
        }
        for (Map.Entry<Integer, HeapPage> heap : view.heaps().entrySet()) {
            for (Block block : heap.getValue().getBlocksList()) {
                int home = HeapView.home(block);
                if (home != heap.getKey() && view.heaps().containsKey(home)) {
                    out.write("  " + name(heap.getKey(), block.getId()) + " -> " + name(home, block.getId())
                            + " [style=dashed];\n");
                }
            }
        }
        out.write("}\n");
    }

    private void writeBlock(int life, Block block) throws IOException {
        boolean proxy = HeapView.home(block) != life;
        String name = name(life, block.getId());
        out.write("    " + name + " [label=" + quote(labels.apply(block.getId()) + (proxy ? "'" : ""))
                + (block.getForwarder()
                        ? ", shape=rarrow, fillcolor=white"
                        : proxy
                                ? ", shape=diamond, fillcolor=white"
                                : block.hasReferent() ? ", style=\"filled,dotted\"" : "")
                + "];\n");
        List<String> roots = new ArrayList<>();
        block.getNamesList().forEach(bound -> roots.add("name " + bound));
        if (block.getHandles() > 0) {
            roots.add("handle");
        }
        if (block.getPins() > 0) {
            roots.add("pin");
        }
        if (!roots.isEmpty()) {
            String root = "\"root of " + name.substring(1);
            out.write("    " + root + " [label=" + quote(String.join(", ", roots))
                    + ", shape=box, fillcolor=white, color=black];\n");
            out.write("    " + root + " -> " + name + ";\n");
        }
        if (block.getReferent() != 0) {
            out.write("    " + name + " -> " + name(life, block.getReferent()) + " [label=\"weak\", style=dotted];\n");
        }
        for (int i = 0; i < block.getSlotTargetsCount(); i++) {
            out.write("    " + name + " -> " + name(life, block.getSlotTargets(i)) + " [label=\"."
                    + block.getSlotIndexes(i) + "\"];\n");
        }
    }
}
