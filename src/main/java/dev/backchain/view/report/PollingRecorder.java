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

/** Films nodes from outside, by asking them. That is all that can be done with nodes in other processes. */
final class PollingRecorder {
    private static final long PAUSE_NANOS = 20_000_000;

    /** The nodes get this many times as long for their own work as a poll took. */
    private static final int REST = 5;

    /** The first poll of a cold JVM is slow, and must not make the next one miss the run. */
    private static final long LONGEST_REST_NANOS = 250_000_000;

    private final Client client;
    private final Recording film;
    private volatile boolean stopped;

    PollingRecorder(Client client, Recording film) {
        this.client = client;
        this.film = film;
    }

    /** One look at each running node. */
    static List<RecordedEvent.Look> looks(Client client, long dead) {
        Int2ObjectMap<Report> heaps = ask(client, Query.newBuilder().setSketch(Recording.WHOLE_BLOCKS));
        Int2ObjectMap<Report> counters = ask(client, Query.newBuilder().setCounters(false));
        List<RecordedEvent.Look> looks = new ArrayList<>();
        for (int node : client.roster().running()) {
            if (heaps.containsKey(node) && counters.containsKey(node)) {
                looks.add(new RecordedEvent.Look(
                        client.roster().life(node),
                        heaps.get(node).getHeap(),
                        counters.get(node).getCounters(),
                        List.of(),
                        dead));
            }
        }
        return looks;
    }

    /** A node that hangs is left out, so that the others can still be seen. */
    static Int2ObjectMap<Report> ask(Client client, Query.Builder query) {
        return client.questions()
                .poll(query, Controller.PATIENCE_NANOS, client.roster().running());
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

    /** Returns false if the cluster is closed or broken, which whoever plays on it finds out too. */
    synchronized boolean poll(long dead) {
        try {
            looks(client, dead).forEach(film::look);
            return true;
        } catch (IllegalStateException | EnvironmentException | EnvironmentFailure e) {
            return false;
        }
    }

    private void keepPolling() {
        for (long startNanos = System.nanoTime(); !stopped && poll(-1); startNanos = System.nanoTime()) {
            LockSupport.parkNanos(Math.max(
                    PAUSE_NANOS * film.stride(),
                    Math.min(LONGEST_REST_NANOS, REST * (System.nanoTime() - startNanos))));
        }
    }
}
