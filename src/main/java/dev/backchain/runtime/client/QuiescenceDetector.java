package dev.backchain.runtime.client;

import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.sim.Simulator;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.concurrent.locks.LockSupport;

/**
 * Waits for a cluster to come to rest. The simulator knows when that is. Nodes on sockets are polled, and are at rest
 * when two polls in a row find none busy and none has done anything between them.
 */
public final class QuiescenceDetector {
    private static final long FIRST_PAUSE_NANOS = 100_000;
    private static final long LONGEST_PAUSE_NANOS = 2_000_000;
    private static final long BUSY = -1;

    private final Backend backend;
    private final Client client;
    private final LivelockDetector livelock;

    QuiescenceDetector(ControlContext context) {
        backend = context.backend();
        client = context.client();
        livelock = new LivelockDetector(client, context.config(), backend instanceof Simulator);
    }

    /**
     * Returns false if the cluster is still busy after the timeout. {@link Long#MAX_VALUE} means no timeout, and then a
     * cluster that will never rest throws {@link LivelockException}.
     */
    public boolean settle(long timeoutNanos) {
        boolean noTimeout = timeoutNanos == Long.MAX_VALUE;
        // Other clients may keep a shared cluster busy for any time, so that is no sign of a livelock.
        if (!(backend instanceof Simulator) && (!noTimeout || backend.isShared())) {
            return pollUntilAtRest(timeoutNanos);
        }
        try {
            while (!settleUntilNextCheck()) {
                livelock.check();
            }
        } catch (LivelockException e) {
            if (noTimeout) {
                throw e;
            }
            return false;
        }
        livelock.reset();
        return true;
    }

    /** For a cluster that does not come to rest: says which nodes are at work, or wait for each other. */
    public String describeActivity() {
        return livelock.describeActivity();
    }

    private boolean settleUntilNextCheck() {
        if (!(backend instanceof Simulator simulator)) {
            return pollUntilAtRest(LivelockDetector.CHECK_INTERVAL_NANOS);
        }
        return client.call(() -> {
            long lastStep = simulator.steps() + LivelockDetector.CHECK_INTERVAL_STEPS;
            client.waitUntil(() -> simulator.isQuiet() || simulator.steps() >= lastStep);
            return simulator.isQuiet();
        });
    }

    private boolean pollUntilAtRest(long timeoutNanos) {
        long startNanos = backend.nowNanos();
        long pauseNanos = FIRST_PAUSE_NANOS;
        long lastActivity = BUSY;
        while (backend.nowNanos() - startNanos < timeoutNanos) {
            long activity =
                    totalActivity(client.queries().askAll(Query.newBuilder().setProgress(true)));
            if (activity != BUSY && activity == lastActivity) {
                return true;
            }
            lastActivity = activity;
            if (activity == BUSY) {
                LockSupport.parkNanos(pauseNanos);
                pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE_NANOS);
            }
        }
        return false;
    }

    /** The sum of the nodes' activity counters, or {@link #BUSY} if something is still going on. */
    private static long totalActivity(Int2ObjectMap<Report> reports) {
        // A paused node is like one that does not answer.
        reports.values().removeIf(report -> report.getProgress().getPaused());
        long activity = 0;
        for (int node : reports.keySet()) {
            Progress progress = reports.get(node).getProgress();
            if (progress.getBusy()) {
                return BUSY;
            }
            for (int i = 0; i < progress.getSilentCount(); i++) {
                Report peer = reports.get(progress.getSilent(i));
                if (peer != null && !isSilenceLasting(node, progress, i, peer.getProgress())) {
                    return BUSY;
                }
            }
            activity += progress.getActivity();
        }
        return activity;
    }

    /**
     * A peer that seems silent to {@code node} has answered us, so it will soon handle the node's frames, and that is
     * work still to come. There is none if a fault blocks those frames, or if the peer has handled them all and a fault
     * blocks only its acknowledgements.
     */
    private static boolean isSilenceLasting(int node, Progress own, int silentIndex, Progress peer) {
        int blockedIndex = peer.getBlockedList().indexOf(node);
        return own.getBlockedList().contains(own.getSilent(silentIndex))
                || (blockedIndex >= 0 && peer.getHandledFromBlocked(blockedIndex) >= own.getSentToSilent(silentIndex));
    }
}
