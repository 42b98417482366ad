package dev.backchain.view.report;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.EnvironmentFailure;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Records nodes by polling them, which is the only way for nodes in other processes. */
final class PollingRecorder {
    private static final long MIN_PAUSE_NANOS = 20_000_000;

    /** The pause after a poll is this many times as long as the poll took, to leave the nodes time for their work. */
    private static final int PAUSE_FACTOR = 5;

    /** The first poll of a cold JVM is slow, and the pause after it must not be so long that the run is missed. */
    private static final long MAX_PAUSE_NANOS = 250_000_000;

    private final Client client;
    private final Recording recording;
    private volatile boolean stopped;

    PollingRecorder(Client client, Recording recording) {
        this.client = client;
        this.recording = recording;
    }

    /** One snapshot of each running node. */
    static List<RecordedEvent.Snapshot> takeSnapshots(Client client, long dead) {
        Int2ObjectMap<Report> heaps =
                client.queries().pollAll(Query.newBuilder().setSketch(Recording.MAX_BLOCKS_IN_FULL_SNAPSHOT));
        // A node that has not answered is not waited for a second time.
        Int2ObjectMap<Report> counters = client.queries()
                .poll(
                        Query.newBuilder().setCounters(false),
                        Controller.PATIENCE_NANOS,
                        heaps.keySet().toIntArray());
        List<RecordedEvent.Snapshot> snapshots = new ArrayList<>();
        for (int node : client.nodeStates().running()) {
            if (heaps.containsKey(node) && counters.containsKey(node)) {
                snapshots.add(new RecordedEvent.Snapshot(
                        client.nodeStates().life(node),
                        heaps.get(node).getHeap(),
                        counters.get(node).getCounters(),
                        List.of(),
                        dead));
            }
        }
        return snapshots;
    }

    /** Polls on a thread of its own, until {@link #stop} or the cluster's end. */
    void start() {
        Thread thread = new Thread(this::keepPolling, "backchain-report");
        thread.setDaemon(true);
        thread.start();
    }

    void stop() {
        stopped = true;
    }

    /** Returns false if the cluster is closed or broken. The workload notices that too, and reports it. */
    synchronized boolean poll(long dead) {
        try {
            takeSnapshots(client, dead).forEach(recording::addSnapshot);
            return true;
        } catch (IllegalStateException | EnvironmentException | EnvironmentFailure e) {
            return false;
        }
    }

    private void keepPolling() {
        for (long startNanos = System.nanoTime(); !stopped && poll(-1); startNanos = System.nanoTime()) {
            LockSupport.parkNanos(Math.max(
                    MIN_PAUSE_NANOS * recording.stride(),
                    Math.min(MAX_PAUSE_NANOS, PAUSE_FACTOR * (System.nanoTime() - startNanos))));
        }
    }
}
