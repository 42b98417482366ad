package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Blocking writes from node 2 to objects of node 1, each node in its own process, once the JVMs have warmed up. */
public final class WarmCalls {
    static final List<Integer> THREADS = List.of(1, 8);

    private static final int OBJECTS = 1000;

    /** Each rate is measured for this long, after a warm-up that is as long. */
    private static final Duration PERIOD = Duration.ofSeconds(4);

    private WarmCalls() {}

    public static void main(String[] args) {
        try (Cluster cluster = Cluster.start(
                ClusterConfig.of(2).withTransport(Transport.PROCESS).withChecker(false))) {
            ClusterNode home = cluster.node(1);
            List<Handle> remote = List.copyOf(home.sendAll(home.allocateAll(OBJECTS, 0, Long.BYTES), 2));
            printRates(number -> remote.get(number % OBJECTS).write(number));
        }
    }

    /** Prints the calls a second, by the number of threads. Each call is given a number of its own. */
    static void printRates(IntConsumer call) {
        Map<String, Double> rates = new HashMap<>();
        for (int threads : THREADS) {
            countCalls(call, threads);
            rates.put(Integer.toString(threads), countCalls(call, threads) / (double) PERIOD.toSeconds());
        }
        Figures.print(rates);
    }

    private static int countCalls(IntConsumer call, int threads) {
        long endNanos = System.nanoTime() + PERIOD.toNanos();
        List<CompletableFuture<Integer>> counts = IntStream.range(0, threads)
                .mapToObj(first -> CompletableFuture.supplyAsync(
                        () -> {
                            int count = 0;
                            for (; System.nanoTime() - endNanos < 0; count++) {
                                call.accept(first + count * threads);
                            }
                            return count;
                        },
                        task -> new Thread(task).start()))
                .toList();
        return counts.stream().mapToInt(CompletableFuture::join).sum();
    }
}
