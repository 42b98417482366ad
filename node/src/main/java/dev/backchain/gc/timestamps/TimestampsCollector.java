package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.LeaderChoice;
import dev.backchain.gc.cycles.LocalTrace;
import dev.backchain.gc.timestamps.StampMessage.AskRedo;
import dev.backchain.gc.timestamps.StampMessage.Kind;
import dev.backchain.gc.timestamps.StampMessage.Redo;
import dev.backchain.gc.timestamps.StampMessage.Stamp;
import dev.backchain.gc.timestamps.StampMessage.Stamped;
import dev.backchain.gc.timestamps.StampMessage.Threshold;
import dev.backchain.gc.timestamps.StampMessage.Tick;
import dev.backchain.protocol.RecordReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each local collection stamps what the roots reach with the time of a Lamport clock, and stamps travel on along remote
 * references. So each tick of the clock starts a marking of the whole cluster, and markings overlap. The stamps of
 * garbage stand still. The {@link ThresholdFinder} finds a time up to which all markings are complete, and whatever is
 * stamped below that threshold is garbage.
 */
final class TimestampsCollector extends CycleCollector {
    /** More unfinished markings would only pile up stamps behind the slowest node. */
    private static final int MAX_UNFINISHED_MARKINGS = 3;

    private record Question(int from, long view, long wave) {}

    private final StampTable stamps;
    private final ThresholdFinder thresholdFinder;
    private @Nullable LocalTrace trace;
    private @Nullable LocalTrace lastTrace;
    private @Nullable Question question;
    private long view;
    private long answeredView;
    private long threshold;

    /** The times of the local collection under way, and of the last one that ended. */
    private long traceTime;

    private long lastTraceTime;

    /** Suspects have been taken from the set, but no marking has started for them yet. */
    private boolean needsTick;

    /** How far the sweep for stamps below the threshold has got, or -1 when it is over. */
    private int nextToSweep = -1;

    private long unreportedVisits;

    TimestampsCollector(CollectorContext context) {
        super(context);
        this.stamps = new StampTable(context);
        this.thresholdFinder = new ThresholdFinder(context);
    }

    @Override
    public void created(int ref) {
        stamps.created(ref);
        if (trace != null) {
            trace.created(ref);
        }
    }

    /** Any reference that the program handles is as good as a root at this time. */
    @Override
    public void gained(int ref) {
        if (trace != null) {
            trace.keep(ref);
        }
        if (heedsTouches && threshold < stamps.clock() && stamps.spread(ref, stamps.clock())) {
            // The new holder may drop it before its own clock reaches this stamp, and would then start no later
            // marking.
            suspects.add(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        switch (MessageKind.of(record, Kind.ALL)) {
            case STAMP -> {
                Stamp stamp = Stamp.read(record);
                advanceTo(stamp.stamp());
                stamps.onStamp(from, stamp);
            }
            case STAMPED -> stamps.onStamped(from, Stamped.read(record));
            case TICK -> thresholdFinder.requestThreshold(Tick.read(record).clock());
            case ASK_REDO -> {
                AskRedo ask = AskRedo.read(record);
                advanceTo(ask.clock());
                if (question == null || question.view <= ask.view()) {
                    question = new Question(from, ask.view(), ask.wave());
                    stamps.beginFlush();
                }
            }
            case REDO -> thresholdFinder.onRedo(from, Redo.read(record));
            case THRESHOLD -> onThreshold(Threshold.read(record));
        }
    }

    @Override
    public void peersChanged() {
        if (view == context.view()) {
            return;
        }
        view = context.view();
        stamps.forgetExcluded();
        thresholdFinder.viewChanged();
        if (threshold < stamps.clock()) {
            new Tick(stamps.clock()).sendTo(context, LeaderChoice.leader(context));
        }
    }

    @Override
    public List<String> state() {
        List<String> lines = new ArrayList<>(List.of("clock " + stamps.clock() + ", threshold " + threshold));
        if (trace != null) {
            lines.add(trace.progress());
        }
        lines.addAll(thresholdFinder.state());
        return lines;
    }

    @Override
    public String stateOf(int ref) {
        return stamps.stampOf(ref) == 0 ? "" : "stamp " + stamps.stampOf(ref);
    }

    @Override
    protected boolean wantsCollection() {
        return trace == null && (!suspects.isEmpty() || (needsTick && mayTick()));
    }

    @Override
    protected void startCollection() {
        needsTick |= !suspects.takeAll().isEmpty();
        if (needsTick && mayTick()) {
            advanceTo(stamps.clock() + 1);
            new Tick(stamps.clock()).sendTo(context, LeaderChoice.leader(context));
        } else if (needsTick) {
            startTrace();
        }
    }

    @Override
    protected boolean hasWork() {
        return trace != null || lastTraceTime < stamps.clock() || stamps.hasWork() || nextToSweep >= 0 || mayAnswer();
    }

    @Override
    protected boolean work(int budget) {
        if (!hasWork()) {
            return false;
        }
        if (trace == null && lastTraceTime < stamps.clock()) {
            startTrace();
        }
        int left = budget - sweepBelowThreshold(budget);
        if (trace != null) {
            left -= trace.step(left);
            if (trace.isIdle()) {
                endTrace(trace);
            }
        }
        stamps.step(left);
        if (question != null && mayAnswer()) {
            answer(question);
        }
        return true;
    }

    private boolean mayTick() {
        return stamps.clock() - threshold < MAX_UNFINISHED_MARKINGS;
    }

    /** A marking at a later time covers all losses so far, whichever node has started it. */
    private void advanceTo(long time) {
        if (stamps.advanceTo(time)) {
            suspects.takeAll();
            needsTick = false;
        }
    }

    private void startTrace() {
        traceTime = stamps.clock();
        trace = new LocalTrace(this) {
            @Override
            protected void onKept(int ref) {
                stamps.raise(ref, traceTime);
            }
        };
    }

    private void endTrace(LocalTrace ended) {
        lastTraceTime = traceTime;
        trace = null;
        lastTrace = ended;
        nextToSweep = Math.min(nextToSweep, 0);
        unreportedVisits += ended.liveVisits();
        pacer.ended(ended.liveVisits());
    }

    private boolean mayAnswer() {
        return question != null
                && question.view == view
                && lastTraceTime == stamps.clock()
                && !stamps.hasWork()
                && stamps.isFlushed();
    }

    private void answer(Question asked) {
        if (answeredView != view) {
            // A restarted node has no stamps and gets none from older markings, so each view starts a new one.
            answeredView = view;
            advanceTo(stamps.clock() + 1);
            return;
        }
        new Redo(view, asked.wave, stamps.takeRedo(), stamps.clock(), unreportedVisits).sendTo(context, asked.from);
        unreportedVisits = 0;
        question = null;
    }

    private void onThreshold(Threshold message) {
        if (message.threshold() > threshold) {
            threshold = message.threshold();
            nextToSweep = 0;
            pacer.ended(message.visitsInCluster());
        }
    }

    /**
     * Only what other nodes hold can be below the threshold. The last local collection has stamped or freed all else.
     */
    private int sweepBelowThreshold(int budget) {
        int used = 0;
        for (; used < budget && nextToSweep >= 0; used++) {
            int ref = lastTrace == null ? -1 : lastTrace.nextHeld(nextToSweep);
            nextToSweep = ref < 0 ? -1 : ref + 1;
            if (ref > 0 && blocks.exists(ref) && stamps.stampOf(ref) < threshold && !blocks.isProxy(ref)) {
                context.visit();
                demolish(ref);
            }
        }
        return used;
    }
}
