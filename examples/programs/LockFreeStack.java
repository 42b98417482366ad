import static java.nio.charset.StandardCharsets.UTF_8;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Treiber's lock-free stack, shared by three nodes. Each pushes a hundred strings and pops as many. Nobody frees a cell,
 * so none is used again while another node still looks at it.
 *
 * <p>Run: java -cp src/target/backchain.jar examples/programs/LockFreeStack.java
 */
public class LockFreeStack {
    public static void main(String[] args) {
        Set<String> popped = ConcurrentHashMap.newKeySet();
        try (Cluster cluster = Cluster.start(ClusterConfig.of(3))) {
            try (Handle top = cluster.node(1).allocate(1, 8)) {
                top.bind("stack");
            }
            IntStream.rangeClosed(1, 3)
                    .mapToObj(node -> CompletableFuture.runAsync(
                            () -> work(cluster.node(node), popped), task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            try (Handle top = cluster.node(2).lookup("stack")) {
                System.out.println(top.read() + " pops brought " + popped.size() + " different strings");
            }
            cluster.node(1).unbind("stack");
            System.out.println(cluster.check());
            System.out.println(cluster.stats());
        }
    }

    static void work(ClusterNode node, Set<String> popped) {
        try (Handle top = node.lookup("stack")) {
            for (int i = 0; i < 100; i++) {
                try (Handle cell = cell(node, "item " + i + " of node " + node.id())) {
                    push(top, cell);
                }
            }
            for (int i = 0; i < 100; i++) {
                popped.add(pop(top));
                top.getAndAdd(0, 1);
            }
        }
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
