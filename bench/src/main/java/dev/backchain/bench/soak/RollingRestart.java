package dev.backchain.bench.soak;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Drains and restarts every node in turn. The other threads expect errors, since a drain closes their handles on its node. So
 * this one keeps rings of its own, by names and by handles on another node, and for those any error is a failure.
 */
final class RollingRestart {
    private static final int RINGS = 50;

    /** Lets the other threads put objects on the node that has come back. */
    private static final Duration BETWEEN = Duration.ofMillis(500);

    private final Cluster cluster;
    private final Tally tally;
    private final SoakProgram rings;

    RollingRestart(Cluster cluster, Tally tally, long seed) {
        this.cluster = cluster;
        this.tally = tally;
        this.rings = new SoakProgram(cluster, tally, seed, 0, () -> false);
    }

    void run() {
        try {
            for (int i = 0; i < RINGS; i++) {
                try (Handle root = rings.build()) {
                    root.bind(name(i));
                }
            }
            for (int node = 1; node <= Soak.NODES; node++) {
                cluster.sleep(BETWEEN);
                replace(node);
            }
            for (int i = 0; i < RINGS; i++) {
                cluster.node(1).unbind(name(i));
            }
        } catch (OperationException e) {
            tally.broke("in the rolling restart: " + e.getMessage());
        }
    }

    private void replace(int node) {
        List<Handle> held = new ArrayList<>();
        for (int i = 0; i < RINGS; i++) {
            try (Handle root = rings.build()) {
                held.add(root.send(node % Soak.NODES + 1));
            }
        }
        cluster.drain(node);
        cluster.faults().restart(node);
        tally.count("drains, each with a restart");
        for (int i = 0; i < RINGS; i++) {
            try (Handle named = cluster.node(node).lookup(name(i));
                    Handle root = held.get(i)) {
                rings.walk(named);
                rings.walk(root);
            }
        }
    }

    private static String name(int number) {
        return "kept-" + number;
    }
}
