package dev.backchain.runtime.client;

import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** Finds out when nodes on sockets have come to rest: twice in a row none is busy, and none has done anything between. */
final class QuiescenceDetector {
    private static final long FIRST_PAUSE_NANOS = 100_000;
    private static final long LONGEST_PAUSE_NANOS = 2_000_000;

    private QuiescenceDetector() {}

    /** Returns false if that has not happened within the time. */
    static boolean settle(Client client, LongSupplier clock, long timeoutNanos) {
        long startNanos = clock.getAsLong();
        long pauseNanos = FIRST_PAUSE_NANOS;
        long lastActivity = -1;
        while (clock.getAsLong() - startNanos < timeoutNanos) {
            long activity =
                    activityAtRest(client.questions().askAll(Query.newBuilder().setProgress(true)));
            if (activity >= 0 && activity == lastActivity) {
                return true;
            }
            lastActivity = activity;
            if (activity < 0) {
                LockSupport.parkNanos(pauseNanos);
                pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE_NANOS);
            }
        }
        return false;
    }

    /** The sum of all activity, or -1 if something is still going on. */
    private static long activityAtRest(Int2ObjectMap<Report> reports) {
        long activity = 0;
        for (int node : reports.keySet()) {
            Progress progress = reports.get(node).getProgress();
            if (progress.getBusy()) {
                return -1;
            }
            for (int i = 0; i < progress.getSilentCount(); i++) {
                Report peer = reports.get(progress.getSilent(i));
                if (peer != null && !isSilenceLasting(node, progress, i, peer.getProgress())) {
                    return -1;
                }
            }
            activity += progress.getActivity();
        }
        return activity;
    }

    /** Silence is about to end, unless a fault holds up the frames, or only their acknowledgements are missing. */
    private static boolean isSilenceLasting(int node, Progress own, int silentIndex, Progress peer) {
        int back = peer.getBlockedList().indexOf(node);
        return own.getBlockedList().contains(own.getSilent(silentIndex))
                || (back >= 0 && peer.getHandledFromBlocked(back) >= own.getSentToSilent(silentIndex));
    }
}
