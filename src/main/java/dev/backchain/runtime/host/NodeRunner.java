package dev.backchain.runtime.host;

import dev.backchain.dsm.session.Session;
import dev.backchain.node.Node;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Gives a node its turns, times its pauses, and answers queries about it. The same under every transport. */
public final class NodeRunner {
    /** A turn in which only the collector works counts for several, since an operation may be waiting in a socket. */
    private static final int TURNS_PER_LONE_STEP = 4;

    /** A busy node delays its answer to a query for progress by up to this long, since the client would only ask again. */
    static final long LONGEST_REPLY_NANOS = 20_000_000;

    private record OpenQuery(Query query, Consumer<Report> onReport) {}

    private final Node node;
    private final LinkFaults faults = new LinkFaults();
    private final NodeClock clock = new NodeClock();
    private final LinkFaults.Connections connections;
    private final boolean timed;
    private final ArrayDeque<OpenQuery> queries = new ArrayDeque<>(2);
    private @Nullable Histogram pauses;
    private long virtualTurnNanos;
    private boolean stopped;
    private boolean isPaused;
    private boolean delayingReply;
    private long delayedSinceNanos;
    private long pausedAtNanos;
    private long pauseWorkNanos;

    /** Pauses are measured unless {@code timed} is false. */
    public NodeRunner(Node node, LinkFaults.Connections connections, boolean timed) {
        this.node = node;
        this.connections = connections;
        this.timed = timed;
    }

    /** Says that the node's clock is virtual, and that a turn takes so long by it. Pauses are then virtual too. */
    public NodeRunner simulated(long turnNanos) {
        virtualTurnNanos = turnNanos;
        return this;
    }

    public Node node() {
        return node;
    }

    public LinkFaults faults() {
        return faults;
    }

    public void submit(Session session, Records operations, long hostNanos) {
        session.submit(operations, clock.read(hostNanos));
    }

    public void receive(int from, Frame frame, long hostNanos) {
        node.receive(from, frame, clock.read(hostNanos));
    }

    /** See {@link Node#routineAtNanos}. This is by the host's clock. */
    public long routineAtNanos() {
        return clock.toHost(node.routineAtNanos());
    }

    /** Moves the node's clock. Its timers need a {@link #run} to follow. */
    public void skew(long nanos, long hostNanos) {
        clock.read(hostNanos);
        clock.skew(nanos);
    }

    /**
     * Carries out a query now, and answers it after the next turn, when its effects have begun. The query of a client
     * that waits for the cluster to settle is answered when the work at hand is done, or after {@link #LONGEST_REPLY_NANOS}.
     */
    public void ask(Query query, Consumer<Report> onReport) {
        switch (query.getQuestionCase()) {
            case VIEW -> query.getView().getStandingsList().forEach(node.membership()::merge);
            case AUTOMATIC -> node.setAutomatic(query.getAutomatic());
            case PAUSED -> isPaused = query.getPaused();
            case FAULT -> faults.apply(query.getFault(), connections);
            case PROGRESS -> {
                if (query.getProgress()) {
                    node.hurry();
                }
            }
            default -> {}
        }
        queries.add(new OpenQuery(query, onReport));
    }

    /** Takes up to so many turns, then sends what has gathered. Returns when to call again at the latest. */
    public long run(long hostNanos, int maxTurns) {
        try {
            return runAndAnswer(hostNanos, maxTurns);
        } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
            node.plugIns().throwIfResponsible(e);
            throw e;
        }
    }

    private long runAndAnswer(long hostNanos, int maxTurns) {
        long nowNanos = clock.read(hostNanos);
        clock.setStopped(isPaused);
        long wakeAtNanos = isPaused ? Long.MAX_VALUE : takeTurns(nowNanos, maxTurns);
        if (wakeAtNanos > nowNanos || !delaysReply(hostNanos)) {
            delayingReply = false;
            for (OpenQuery open; (open = queries.poll()) != null; ) {
                open.onReport.accept(answer(open.query));
            }
        }
        return clock.toHost(wakeAtNanos);
    }

    private long takeTurns(long nowNanos, int maxTurns) {
        boolean busy = true;
        for (int turns = 0; busy && turns < maxTurns; ) {
            boolean served = node.serve(nowNanos);
            long startNanos = timed && virtualTurnNanos == 0 ? System.nanoTime() : 0;
            Node.Work work = node.work();
            if (timed && (work == Node.Work.COLLECTING || stopped || node.isStopped())) {
                notePause(nowNanos, virtualTurnNanos > 0 ? virtualTurnNanos : System.nanoTime() - startNanos);
            }
            busy = served || work != Node.Work.NONE;
            turns += !served && work == Node.Work.COLLECTING ? TURNS_PER_LONE_STEP : 1;
        }
        return node.flush();
    }

    private boolean delaysReply(long nowNanos) {
        if (queries.size() != 1 || !queries.element().query.getProgress()) {
            return false;
        }
        if (!delayingReply) {
            delayingReply = true;
            delayedSinceNanos = nowNanos;
        }
        return nowNanos - delayedSinceNanos < LONGEST_REPLY_NANOS;
    }

    /** While the collector stops the node, all turns make one pause. Its length is the time passed, or the work if more. */
    private void notePause(long nowNanos, long workNanos) {
        if (!stopped) {
            pausedAtNanos = nowNanos;
            pauseWorkNanos = 0;
        }
        pauseWorkNanos += workNanos;
        stopped = node.isStopped();
        if (!stopped) {
            recordPause(Math.max(pauseWorkNanos, nowNanos - pausedAtNanos + workNanos));
        }
    }

    private void recordPause(long nanos) {
        if (pauses == null) {
            pauses = PauseHistograms.empty();
        }
        pauses.recordValue(nanos);
    }

    private Report answer(Query query) {
        Report.Builder report = Report.newBuilder().setTicket(query.getTicket());
        switch (query.getQuestionCase()) {
            case PROGRESS ->
                report.setProgress(
                        node.progress(faults.blocked(node.membership().nodes())).setPaused(isPaused));
            case COUNTERS -> report.setCounters(counters(query.getCounters()));
            case HEAP_FROM -> report.setHeap(node.heapPage(query.getHeapFrom(), query.getHeapFromItem()));
            case SKETCH -> report.setHeap(node.sketch(query.getSketch()));
            case STEPS -> report.setSteps(node.takeSteps());
            case VIEW -> {
                View.Builder view = report.getViewBuilder();
                for (int standing : node.membership().view()) {
                    view.addStandings(standing);
                }
            }
            default -> {}
        }
        return report.build();
    }

    private Counters.Builder counters(boolean reset) {
        Counters.Builder counters = node.counters();
        if (pauses != null) {
            counters.setPauses(PauseHistograms.encode(pauses));
        }
        if (reset) {
            node.resetCounters();
            pauses = null;
        }
        return counters;
    }
}
