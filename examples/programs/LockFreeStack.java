import static java.nio.charset.StandardCharsets.UTF_8;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.cluster.Program;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Treiber's lock-free stack, shared by all nodes. Each pushes a hundred strings and pops as many. Nobody frees a cell,
 * so none is used again while another node still looks at it.
 *
 * <p>Run: ./backchain run examples/programs/LockFreeStack.java
 */
public class LockFreeStack implements Program {
    @Override
    public void run(Cluster cluster) {
        long items = cluster.parameter("items", 100);
        try (Handle top = cluster.node(1).allocate(1, 8)) {
            top.bind("stack");
        }
        List<Pending<List<String>>> threads = new ArrayList<>();
        for (int id = 1; id <= cluster.config().size(); id++) {
            ClusterNode node = cluster.node(id);
            threads.add(cluster.spawn(() -> work(node, items)));
        }
        Set<String> popped = new HashSet<>();
        threads.forEach(thread -> popped.addAll(thread.await()));
        try (Handle top = cluster.node(1).lookup("stack")) {
            System.out.println(top.read() + " pops brought " + popped.size() + " different strings");
            assert top.read() == popped.size() : "a string was popped twice";
        }
        cluster.node(1).unbind("stack");
    }

    static List<String> work(ClusterNode node, long items) {
        List<String> popped = new ArrayList<>();
        try (Handle top = node.lookup("stack")) {
            for (int i = 0; i < items; i++) {
                try (Handle cell = cell(node, "item " + i + " of node " + node.id())) {
                    push(top, cell);
                }
            }
            for (int i = 0; i < items; i++) {
                popped.add(pop(top));
                top.getAndAdd(0, 1);
            }
        }
        return popped;
    }

    /** Slot 0 is the next cell, word 0 the length of the text, and the text follows. */
    static Handle cell(ClusterNode node, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        Handle cell = node.allocate(1, 8 + bytes.length);
        cell.write(bytes.length);
        cell.writeBytes(8, bytes);
        return cell;
    }

    static void push(Handle top, Handle cell) {
        while (true) {
            try (Handle first = top.get(0).orElse(null)) {
                cell.set(0, first);
                if (top.compareAndSetSlot(0, first, cell)) {
                    return;
                }
            }
        }
    }

    static String pop(Handle top) {
        while (true) {
            try (Handle first = top.get(0).orElseThrow();
                    Handle second = first.get(0).orElse(null)) {
                if (top.compareAndSetSlot(0, first, second)) {
                    return new String(first.readBytes(8, (int) first.read()), UTF_8);
                }
            }
        }
    }
}
