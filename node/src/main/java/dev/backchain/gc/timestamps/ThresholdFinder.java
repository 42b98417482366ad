package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Timer;
import dev.backchain.gc.cycles.LeaderChoice;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;

/**
 * On the eldest node: finds the threshold, by waves of questions to all nodes. Each answer covers the time since that
 * node's last, so all the answers of a wave cover the moment at which it began. Every marking up to the oldest redo had
 * ended by then. One node that does not answer stalls it for all.
 */
final class ThresholdFinder {
    /** A marking that crosses few links needs no more. */
    private static final int WAVES_WITHOUT_PAUSE = 4;

    /** After those, a pause is this part of the time so far: few waves for a long marking, and little delay. */
    private static final int PAUSE_DIVISOR = 4;

    private final CollectorContext context;
    private final Timer pause;
    private final IntSet awaited = new IntOpenHashSet(0);

    /** The members in its view while this node is the eldest; otherwise none. */
    private IntList members;

    private long view;
    private long wanted;
    private long threshold;

    /** The latest clock in this view's first wave, or 0 before its end. No lower threshold holds in this view. */
    private long floor;

    private long wave;
    private long oldestRedo;
    private long visits;
    private int fruitlessWaves;
    private long fruitlessSinceNanos;

    ThresholdFinder(CollectorContext context) {
        this.context = context;
        this.pause = context.timer(this::startWaveIfWanted);
        this.members = membersIfEldest(context);
    }

    void want(long time) {
        wanted = Math.max(wanted, time);
        startWaveIfWanted();
    }

    void viewChanged() {
        view = context.view();
        members = membersIfEldest(context);
        awaited.clear();
        pause.cancel();
        threshold = 0;
        floor = 0;
        fruitlessWaves = 0;
        startWaveIfWanted();
    }

    void onRedo(int from, RecordReader answer) {
        if (answer.word(0) != view || answer.word(1) != wave || !awaited.remove(from)) {
            return;
        }
        oldestRedo = Math.min(oldestRedo, answer.word(2));
        wanted = Math.max(wanted, answer.word(3));
        visits += answer.word(4);
        if (awaited.isEmpty()) {
            endWave();
        }
    }

    List<String> state() {
        return awaited.isEmpty() ? List.of() : List.of("timekeeper: answers missing: " + awaited.size());
    }

    private void startWaveIfWanted() {
        if (members.isEmpty() || threshold >= wanted || !awaited.isEmpty() || pause.isSet()) {
            return;
        }
        if (fruitlessWaves++ == 0) {
            fruitlessSinceNanos = context.nowNanos();
        }
        wave++;
        oldestRedo = Long.MAX_VALUE;
        awaited.addAll(members);
        tellAll(StampKind.ASK_REDO, view, wave, wanted);
    }

    private void endWave() {
        if (floor == 0) {
            floor = wanted;
        } else if (oldestRedo > threshold && oldestRedo >= floor) {
            threshold = oldestRedo;
            tellAll(StampKind.THRESHOLD, threshold, visits);
            visits = 0;
            fruitlessWaves = 0;
        }
        if (fruitlessWaves >= WAVES_WITHOUT_PAUSE) {
            long pauseNanos = (context.nowNanos() - fruitlessSinceNanos) / PAUSE_DIVISOR;
            pause.setAt(context.nowNanos() + Math.min(pauseNanos, context.silenceNanos()));
        }
        startWaveIfWanted();
    }

    private void tellAll(StampKind kind, long... words) {
        members.forEach(life -> context.send(life, kind, words));
    }

    private static IntList membersIfEldest(CollectorContext context) {
        if (LeaderChoice.eldest(context) != context.self()) {
            return IntList.of();
        }
        IntList lives = new IntArrayList(context.peers());
        lives.add(context.self());
        return lives;
    }
}
