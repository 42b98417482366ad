package dev.backchain.bench;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ClusterNode;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Times a drain beside a {@code sendAll} of the same objects, on three Netty nodes. The argument is the number of objects.
 * Another node holds either each of them, or only the head of a list through them all.
 */
public final class DrainRate {
    private static final int WARM_UP_ROUNDS = 3;
    private static final int ROUNDS = 7;

    private DrainRate() {}

    public static void main(String[] args) {
        int objects = args.length > 0 ? Integer.parseInt(args[0]) : 300_000;
        ClusterConfig config = ClusterConfig.of(3)
                .withTransport(Transport.NETTY)
                .withChecker(false)
                .withHeap(1L << 30);
        try (Cluster cluster = Cluster.start(config)) {
            for (boolean isList : new boolean[] {false, true}) {
                long[] sendNanos = new long[WARM_UP_ROUNDS + ROUNDS];
                long[] drainNanos = new long[sendNanos.length];
                for (int round = 0; round < sendNanos.length; round++) {
                    long[] nanos = round(cluster, objects, isList);
                    sendNanos[round] = nanos[0];
                    drainNanos[round] = nanos[1];
                }
                System.out.printf(
                        Locale.ROOT,
                        "%s: sendAll %.2f, drain %.2f million objects a second%n",
                        isList ? "list" : "held",
                        1e3 * objects / median(sendNanos),
                        1e3 * objects / median(drainNanos));
            }
        }
    }

    /** Returns the time of the send, and that of the drain until the cluster has settled. */
    private static long[] round(Cluster cluster, int objects, boolean isList) {
        ClusterNode leaving = cluster.node(1);
        List<Handle> own = leaving.allocateAll(objects, 1, Long.BYTES);
        if (isList) {
            leaving.setAll(own.subList(0, objects - 1), new int[objects - 1], own.subList(1, objects));
        }
        long startNanos = System.nanoTime();
        List<Handle> sent = leaving.sendAll(own, 2);
        long sendNanos = System.nanoTime() - startNanos;
        cluster.node(2).closeAll(sent.subList(isList ? 1 : objects, objects));
        leaving.closeAll(own);
        cluster.settle();

        startNanos = System.nanoTime();
        cluster.drain(1);
        cluster.settle();
        long drainNanos = System.nanoTime() - startNanos;
        if (cluster.stats().live() != objects) {
            throw new IllegalStateException("the drain has left " + cluster.stats());
        }
        cluster.node(2).closeAll(sent);
        cluster.settle();
        cluster.faults().restart(1);
        return new long[] {sendNanos, drainNanos};
    }

    private static long median(long[] nanos) {
        return Arrays.stream(nanos).skip(WARM_UP_ROUNDS).sorted().toArray()[ROUNDS / 2];
    }
}
