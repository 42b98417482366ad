package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.LeaderChoice;
import dev.backchain.gc.cycles.LocalTrace;
import dev.backchain.protocol.RecordReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each local collection stamps what the roots reach with the time of a Lamport clock, and stamps travel on along remote
 * references. So each tick starts a marking of the whole cluster, and markings overlap. The stamps of garbage stand still.
 * The {@link ThresholdFinder} finds the threshold up to which all markings have ended; what is stamped below it is garbage.
 */
final class TimestampsCollector extends CycleCollector {
    /** More unfinished markings would only pile up stamps behind the slowest node. */
    private static final int MOST_OVERLAP = 3;

    private record Question(int from, long view, long wave) {}

    private final StampTable stamps;
    private final ThresholdFinder timekeeper;
    private @Nullable LocalTrace trace;
    private @Nullable LocalTrace lastTrace;
    private @Nullable Question question;
    private long view;
    private long answeredView;
    private long threshold;

    /** The times of the local collection under way, and of the last one that ended. */
    private long traceTime;

    private long tracedTime;

    /** A collection beyond the overlap has used up suspects, which still need a marking. */
    private boolean owesTick;

    /** Where the search for stamps below the threshold has got to; -1 when it is over. */
    private int nextToReap = -1;

    private long visitsUntold;

    TimestampsCollector(CollectorContext context) {
        super(context);
        this.stamps = new StampTable(context);
        this.timekeeper = new ThresholdFinder(context);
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
            // A new holder may let go before its own clock has come this far.
            suspects.add(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        switch (MessageKind.of(record, StampKind.ALL)) {
            case STAMP -> {
                advanceTo(record.word(1));
                stamps.onStamp(from, record.word(0), record.word(1));
            }
            case STAMPED -> stamps.onStamped(from, record.number(0), record.word(1));
            case TICK -> timekeeper.want(record.word(0));
            case ASK_REDO -> {
                advanceTo(record.word(2));
                if (question == null || question.view <= record.word(0)) {
                    question = new Question(from, record.word(0), record.word(1));
                    stamps.beginFlush();
                }
            }
            case REDO -> timekeeper.onRedo(from, record);
            case THRESHOLD -> onThreshold(record.word(0), record.word(1));
        }
    }

    @Override
    public void peersChanged() {
        if (view == context.view()) {
            return;
        }
        view = context.view();
        stamps.forgetExcluded();
        timekeeper.viewChanged();
        if (threshold < stamps.clock()) {
            context.send(LeaderChoice.eldest(context), StampKind.TICK, stamps.clock());
        }
    }

    @Override
    public List<String> state() {
        List<String> lines = new ArrayList<>(List.of("clock " + stamps.clock() + ", threshold " + threshold));
        if (trace != null) {
            lines.add(trace.progress());
        }
        lines.addAll(timekeeper.state());
        return lines;
    }

    @Override
    public String stateOf(int ref) {
        return stamps.of(ref) == 0 ? "" : "stamp " + stamps.of(ref);
    }

    @Override
    protected boolean wantsCollection() {
        return trace == null && (!suspects.isEmpty() || (owesTick && mayTick()));
    }

    @Override
    protected void startCollection() {
        owesTick |= !suspects.takeAll().isEmpty();
        if (owesTick && mayTick()) {
            advanceTo(stamps.clock() + 1);
            context.send(LeaderChoice.eldest(context), StampKind.TICK, stamps.clock());
        } else if (owesTick) {
            startTrace();
        }
    }

    @Override
    protected boolean hasWork() {
        return trace != null || tracedTime < stamps.clock() || stamps.hasWork() || nextToReap >= 0 || mayAnswer();
    }

    @Override
    protected boolean work(int budget) {
        if (!hasWork()) {
            return false;
        }
        if (trace == null && tracedTime < stamps.clock()) {
            startTrace();
        }
        int left = budget - reap(budget);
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
        return stamps.clock() - threshold < MOST_OVERLAP;
    }

    /** Whoever ticked, the marking at a later time serves all the losses so far. */
    private void advanceTo(long time) {
        if (stamps.advanceTo(time)) {
            suspects.takeAll();
            owesTick = false;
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
        tracedTime = traceTime;
        trace = null;
        lastTrace = ended;
        nextToReap = Math.min(nextToReap, 0);
        visitsUntold += ended.liveVisits();
        pacer.ended(ended.liveVisits());
    }

    private boolean mayAnswer() {
        return question != null
                && question.view == view
                && tracedTime == stamps.clock()
                && !stamps.hasWork()
                && stamps.isFlushed();
    }

    private void answer(Question asked) {
        if (answeredView != view) {
            // A restarted node has no stamps, and older markings will not bring it any.
            answeredView = view;
            advanceTo(stamps.clock() + 1);
            return;
        }
        context.send(asked.from, StampKind.REDO, view, asked.wave, stamps.takeRedo(), stamps.clock(), visitsUntold);
        visitsUntold = 0;
        question = null;
    }

    private void onThreshold(long reached, long visitsInCluster) {
        if (reached > threshold) {
            threshold = reached;
            nextToReap = 0;
            pacer.ended(visitsInCluster);
        }
    }

    /** The last local collection has stamped or demolished all but what other nodes hold. */
    private int reap(int budget) {
        int used = 0;
        for (; used < budget && nextToReap >= 0; used++) {
            int ref = lastTrace == null ? -1 : lastTrace.nextHeld(nextToReap);
            nextToReap = ref < 0 ? -1 : ref + 1;
            if (ref > 0 && blocks.exists(ref) && stamps.of(ref) < threshold && !blocks.isProxy(ref)) {
                context.visit();
                demolish(ref);
            }
        }
        return used;
    }
}
