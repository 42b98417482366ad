package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Timer;
import dev.backchain.gc.cycles.LeaderChoice;
import dev.backchain.gc.timestamps.StampMessage.AskRedo;
import dev.backchain.gc.timestamps.StampMessage.Redo;
import dev.backchain.gc.timestamps.StampMessage.Threshold;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;

/**
 * Runs on the leader, and finds the threshold by waves of questions to all nodes. Each answer covers the time since
 * that node's last answer, so all the answers of a wave cover the moment at which it began. Every marking up to the
 * oldest redo time was complete by then. One node that does not answer stalls this for all.
 */
final class ThresholdFinder {
    /** So many waves are enough for a marking that crosses few links. */
    private static final int WAVES_WITHOUT_PAUSE = 4;

    /** Later waves wait for this fraction of the time so far, so that a long marking needs few waves. */
    private static final int PAUSE_DIVISOR = 4;

    private final CollectorContext context;
    private final Timer pause;
    private final IntSet awaited = new IntOpenHashSet(0);

    /** All lives in the view if this node is the leader, and otherwise none. */
    private IntList members;

    private long view;
    private long wantedThreshold;
    private long threshold;

    /**
     * The latest clock in this view's first wave, or 0 until that ends. A lower threshold is not valid in this view.
     */
    private long minThreshold;

    private long wave;
    private long oldestRedo;
    private long visits;
    private int wavesWithoutProgress;
    private long noProgressSinceNanos;

    ThresholdFinder(CollectorContext context) {
        this.context = context;
        this.pause = context.timer(this::startWaveIfWanted);
        this.members = membersIfLeader(context);
    }

    void requestThreshold(long time) {
        wantedThreshold = Math.max(wantedThreshold, time);
        startWaveIfWanted();
    }

    void viewChanged() {
        view = context.view();
        members = membersIfLeader(context);
        awaited.clear();
        pause.cancel();
        threshold = 0;
        minThreshold = 0;
        wavesWithoutProgress = 0;
        startWaveIfWanted();
    }

    void onRedo(int from, Redo answer) {
        if (answer.view() != view || answer.wave() != wave || !awaited.remove(from)) {
            return;
        }
        oldestRedo = Math.min(oldestRedo, answer.redo());
        wantedThreshold = Math.max(wantedThreshold, answer.clock());
        visits += answer.visits();
        if (awaited.isEmpty()) {
            endWave();
        }
    }

    List<String> state() {
        return awaited.isEmpty() ? List.of() : List.of("timekeeper: answers missing: " + awaited.size());
    }

    private void startWaveIfWanted() {
        if (members.isEmpty() || threshold >= wantedThreshold || !awaited.isEmpty() || pause.isSet()) {
            return;
        }
        if (wavesWithoutProgress++ == 0) {
            noProgressSinceNanos = context.nowNanos();
        }
        wave++;
        oldestRedo = Long.MAX_VALUE;
        awaited.addAll(members);
        sendToAll(new AskRedo(view, wave, wantedThreshold));
    }

    private void endWave() {
        if (minThreshold == 0) {
            minThreshold = wantedThreshold;
        } else if (oldestRedo > threshold && oldestRedo >= minThreshold) {
            threshold = oldestRedo;
            sendToAll(new Threshold(threshold, visits));
            visits = 0;
            wavesWithoutProgress = 0;
        }
        if (wavesWithoutProgress >= WAVES_WITHOUT_PAUSE) {
            long pauseNanos = (context.nowNanos() - noProgressSinceNanos) / PAUSE_DIVISOR;
            pause.setAt(context.nowNanos() + Math.min(pauseNanos, context.silenceNanos()));
        }
        startWaveIfWanted();
    }

    private void sendToAll(StampMessage message) {
        members.forEach(life -> message.sendTo(context, life));
    }

    private static IntList membersIfLeader(CollectorContext context) {
        if (LeaderChoice.leader(context) != context.self()) {
            return IntList.of();
        }
        IntList lives = new IntArrayList(context.peers());
        lives.add(context.self());
        return lives;
    }
}
