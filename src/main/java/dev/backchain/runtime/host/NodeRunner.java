package dev.backchain.runtime.host;

import dev.backchain.node.Node;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Gives a node its turns, times its pauses, and answers questions about it. The same under every transport. */
public final class NodeRunner {
    /** A turn of the collector alone counts for several, since the program's next operation may be waiting outside. */
    private static final int TURNS_PER_LONE_STEP = 4;

    /** One who waits for rest learns little from a node at work, and would only ask again, which costs both. */
    static final long LONGEST_REPLY_NANOS = 20_000_000;

    private record Question(Query query, Consumer<Report> asker) {}

    private final Node node;
    private final LinkFaults gate = new LinkFaults();
    private final LinkFaults.Connections connections;
    private final boolean timed;
    private final ArrayDeque<Question> questions = new ArrayDeque<>(2);
    private @Nullable Histogram pauses;
    private long virtualTurnNanos;
    private boolean stopped;
    private boolean withholding;
    private long withheldAtNanos;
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

    public LinkFaults gate() {
        return gate;
    }

    /**
     * What the query orders is done now; it is answered after the next turn, when its effects have begun. One that waits
     * for rest is answered when the work at hand is done, or after {@link #LONGEST_REPLY_NANOS}.
     */
    public void ask(Query query, Consumer<Report> asker) {
        switch (query.getQuestionCase()) {
            case VIEW -> query.getView().getStandingsList().forEach(node.membership()::merge);
            case AUTOMATIC -> node.setAutomatic(query.getAutomatic());
            case FAULT -> gate.apply(query.getFault(), connections);
            case PROGRESS -> {
                if (query.getProgress()) {
                    node.hurry();
                }
            }
            default -> {}
        }
        questions.add(new Question(query, asker));
    }

    /** Takes up to so many turns, then sends what has gathered. Returns when to call again at the latest. */
    public long run(long nowNanos, int maxTurns) {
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
        long wakeAtNanos = node.flush();
        if (wakeAtNanos > nowNanos || !withholds(nowNanos)) {
            withholding = false;
            for (Question question; (question = questions.poll()) != null; ) {
                question.asker.accept(answer(question.query));
            }
        }
        return wakeAtNanos;
    }

    private boolean withholds(long nowNanos) {
        if (questions.size() != 1 || !questions.element().query.getProgress()) {
            return false;
        }
        if (!withholding) {
            withholding = true;
            withheldAtNanos = nowNanos;
        }
        return nowNanos - withheldAtNanos < LONGEST_REPLY_NANOS;
    }

    /** A stop is one pause, however many turns it takes: as long as the node's clock says, or its work if that is more. */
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
                report.setProgress(node.progress(gate.blocked(node.membership().nodes())));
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
