package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * Blocking calls under the simulator, with the checker. Without arguments one plain thread makes them, through only the
 * API of every release. With a number, so many spawned threads do.
 */
public final class SimCalls {
    private static final int NODES = 3;
    private static final int COLD_ROUNDS = 6_000;
    private static final int WARM_UP_ROUNDS = 200_000;
    private static final int WARM_ROUNDS = 200_000;
    private static final int CALLS_PER_ROUND = 5;

    private SimCalls() {}

    public static void main(String[] args) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(NODES).withTransport(Transport.SIM))) {
            int threads = args.length == 0 ? 0 : Integer.parseInt(args[0]);
            LongConsumer play = rounds -> {
                if (threads == 0) {
                    work(cluster, 0, rounds);
                } else {
                    spawn(cluster, threads, rounds);
                }
            };
            double cold = rate(play, COLD_ROUNDS);
            play.accept(WARM_UP_ROUNDS);
            Figures.print(Map.of("cold", cold, "warm", rate(play, WARM_ROUNDS)));
        }
    }

    private static double rate(LongConsumer play, long rounds) {
        long startNanos = System.nanoTime();
        play.accept(rounds);
        return rounds * CALLS_PER_ROUND * 1e9 / (System.nanoTime() - startNanos);
    }

    private static void spawn(Cluster cluster, int threads, long rounds) {
        IntStream.range(0, threads)
                .mapToObj(thread -> cluster.spawn(() -> work(cluster, thread, rounds / threads)))
                .toList()
                .forEach(Pending::await);
    }

    /** A round allocates an object, sends it to another node, writes it from there, stores it and reads it. */
    private static long work(Cluster cluster, int thread, long rounds) {
        ClusterNode home = cluster.node(thread % NODES + 1);
        ClusterNode holder = cluster.node((thread + 1) % NODES + 1);
        long sum = 0;
        try (Handle root = holder.allocate()) {
            for (long round = 0; round < rounds; round++) {
                try (Handle object = home.allocate();
                        Handle far = object.send(holder.id())) {
                    far.write(round);
                    root.set(0, far);
                    sum += object.read();
                }
            }
        }
        return sum;
    }
}
