package dev.backchain.bench.peers;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The work of {@link RmiPairs}, as a program on the public API does it with a process for each of two nodes. */
public final class ProgramPairs {
    private ProgramPairs() {}

    /** Arguments: the number of objects; then {@code bulk} or {@code single}, which also times blocking writes. */
    public static void main(String[] args) {
        int count = Integer.parseInt(args[0]);
        boolean bulk = args[1].equals("bulk");
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2)
                .withTransport(Transport.PROCESS)
                .withChecker(false)
                .withHeap(1L << 30))) {
            long startNanos = System.nanoTime();
            List<Handle> held = bulk ? passInBulk(cluster, count) : passOneByOne(cluster, count);
            long passedNanos = System.nanoTime();
            for (int i = 0; !bulk && i < RmiPairs.CALLS; i++) {
                held.get(0).write(i);
            }
            long writtenNanos = System.nanoTime();
            if (bulk) {
                cluster.node(2).closeAll(held);
            } else {
                held.forEach(Handle::close);
            }
            cluster.settle();
            long reclaimedNanos = System.nanoTime();
            if (cluster.stats().freed() != count) {
                throw new IllegalStateException("not all were reclaimed: " + cluster.stats());
            }
            Figures.print(Map.of(
                    "mutate", (passedNanos - startNanos) / 1e6,
                    "call", (writtenNanos - passedNanos) / 1e3 / RmiPairs.CALLS,
                    "reclaim", (reclaimedNanos - writtenNanos) / 1e6));
        }
    }

    static List<Handle> passInBulk(Cluster cluster, int count) {
        List<Handle> held = new ArrayList<>(count);
        while (held.size() < count) {
            List<Handle> made =
                    cluster.node(1).allocateAll(Math.min(RmiPairs.PER_CALL, count - held.size()), 0, Long.BYTES);
            held.addAll(cluster.node(1).sendAll(made, 2));
            cluster.node(1).closeAll(made);
        }
        return held;
    }

    private static List<Handle> passOneByOne(Cluster cluster, int count) {
        List<Handle> held = new ArrayList<>(count);
        while (held.size() < count) {
            List<Pending<Handle>> made = new ArrayList<>();
            List<Pending<Handle>> sent = new ArrayList<>();
            while (made.size() < Math.min(RmiPairs.PER_CALL, count - held.size())) {
                made.add(cluster.node(1).allocateAsync(0, Long.BYTES));
            }
            for (Pending<Handle> pending : made) {
                try (Handle handle = pending.await()) {
                    sent.add(handle.sendAsync(2));
                }
            }
            sent.forEach(pending -> held.add(pending.await()));
        }
        return held;
    }
}
