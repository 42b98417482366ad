package dev.backchain.bench.soak;

import dev.backchain.cluster.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Lays one fault after another, each kind in turn. Nodes 1 and 2 are never killed, so that a leak has time to show. */
final class NodeKiller {
    private static final int LONGEST_FAULT_MILLIS = 1500;
    private static final Duration POLL = Duration.ofMillis(20);
    private static final int MOST_POLLS = 1500;

    private final Cluster cluster;
    private final Tally tally;
    private final Random random;
    private int turn;

    NodeKiller(Cluster cluster, Tally tally, long seed) {
        this.cluster = cluster;
        this.tally = tally;
        this.random = new Random(seed);
    }

    /** Returns when the fault is over. */
    void strike() {
        int node = 1 + random.nextInt(Soak.NODES);
        int peer = 1 + (node + random.nextInt(Soak.NODES - 1)) % Soak.NODES;
        int victim = Soak.NODES - random.nextInt(2);
        switch (turn++ % 5) {
            case 0 -> {
                cluster.faults().hold(node, peer);
                linger("holds");
                cluster.faults().reconnect(node, peer);
            }
            case 1 -> {
                cluster.faults().crash(victim);
                linger("crashes on request, each with a restart");
                cluster.faults().restart(victim);
            }
            case 2 -> {
                List<Integer> others = new ArrayList<>(List.of(1, 2, 3, 4));
                others.remove(Integer.valueOf(node));
                cluster.faults().partition(List.of(List.of(node), others));
                linger("partitions");
            }
            case 3 -> {
                cluster.faults().hold(node, peer);
                killBehindTheSupervisorsBack(victim);
                linger("kills from outside, each with a restart");
                cluster.faults().restart(victim);
            }
            default -> {
                for (int i = 0; i < 10; i++) {
                    cluster.faults().reconnect(node, peer);
                    tally.count("broken connections");
                    cluster.sleep(POLL);
                }
            }
        }
        cluster.faults().heal();
    }

    private void killBehindTheSupervisorsBack(int victim) {
        ProcessHandle.of(MemoryWatch.vitals(cluster, victim, false).getPid())
                .orElseThrow()
                .destroyForcibly();
        for (int polls = 0; !cluster.stats().nodes().get(victim - 1).isExcluded(); polls++) {
            if (polls == MOST_POLLS) {
                tally.broke("node " + victim + " was killed, and the supervisor did not exclude it");
                return;
            }
            cluster.sleep(POLL);
        }
    }

    private void linger(String what) {
        tally.count(what);
        cluster.sleep(Duration.ofMillis(random.nextInt(LONGEST_FAULT_MILLIS)));
    }
}
