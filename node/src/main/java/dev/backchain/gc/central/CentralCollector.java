package dev.backchain.gc.central;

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
 * Each node collects by itself, when it likes, and reports to the {@link CentralService} on the eldest node the paths that its
 * own roots do not reach. It then watches what it has reported, so that it can say what the program has used since.
 */
final class CentralCollector extends CycleCollector {
    private record Question(int from, long round, long report) {}

    private final CentralService service;
    private final List<Question> questions = new ArrayList<>(0);

    /** Those of the three below that there are: all hear of the program's doings. */
    private final List<LocalTrace> watching = new ArrayList<>(0);

    /** The collection under way. It makes a report, unless the last one is stuck at a silent service. */
    private @Nullable LocalTrace running;

    /** The report that is being made, or waits to be taken; and the one that the service goes by. */
    private @Nullable LocalSummary fresh;

    private @Nullable LocalSummary standing;
    private int centre;
    private long reports;
    private boolean owesReport;

    CentralCollector(CollectorContext context) {
        super(context);
        this.service = new CentralService(context);
        this.centre = LeaderChoice.eldest(context);
    }

    @Override
    public void created(int ref) {
        for (int i = 0; i < watching.size(); i++) {
            watching.get(i).created(ref);
        }
    }

    @Override
    public void gained(int ref) {
        for (int i = 0; i < watching.size(); i++) {
            if (watching.get(i).keep(ref)) {
                // The report now overstates what is live, even if this node never sees a loss.
                suspects.add(ref);
            }
        }
    }

    /** The pointer may have come from a block in use whose pointers are yet to be followed. */
    @Override
    public void lost(int ref) {
        for (int i = 0; i < watching.size(); i++) {
            if (watching.get(i).isCatchingUp()) {
                watching.get(i).keep(ref);
            }
        }
        super.lost(ref);
    }

    @Override
    public void freeing(int ref) {
        super.freeing(ref);
        if (fresh != null) {
            fresh.freeing(ref);
        }
        if (standing != null) {
            standing.freeing(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        switch (MessageKind.of(record, CentralKind.ALL)) {
            case PATHS -> service.onPaths(from, record);
            case UNCHANGED -> service.onUnchanged(from, record.number(0), record.number(1));
            case REPORTED -> service.onReported(from, record.word(0));
            case WITHDRAWN -> service.onWithdrawn(from);
            case USED -> service.onUsed(from, record.word(0), record.word(1));
            case CONFIRMED -> service.onConfirmed(from, record.word(0), record.word(1) != 0);
            case TAKEN -> onTaken(from, record.word(0));
            case CONFIRM -> questions.add(new Question(from, record.word(0), record.word(1)));
            case DEAD -> {
                int ref = blocks.find(record.word(0));
                if (ref != 0) {
                    demolish(ref);
                }
            }
        }
    }

    @Override
    public void peersChanged() {
        service.peersChanged();
        int eldest = LeaderChoice.eldest(context);
        if (eldest == centre) {
            return;
        }
        if (fresh != null || standing != null) {
            context.send(centre, CentralKind.WITHDRAWN);
            owesReport = true;
        }
        centre = eldest;
        running = null;
        fresh = null;
        standing = null;
        watching.clear();
    }

    @Override
    public List<String> state() {
        List<String> lines = new ArrayList<>();
        if (running != null) {
            lines.add(running.progress());
        }
        if (standing != null) {
            lines.add("node " + context.node(centre) + " has its report " + standing.number);
        }
        lines.addAll(service.state());
        return lines;
    }

    @Override
    public String stateOf(int ref) {
        LocalSummary latest = fresh != null ? fresh : standing;
        if (latest == null || !latest.names(ref)) {
            return "";
        }
        return latest.isKept(ref) ? "reported, and used since" : "reported";
    }

    @Override
    protected boolean wantsCollection() {
        if (running != null) {
            return false;
        }
        return fresh == null ? owesReport || !suspects.isEmpty() : !suspects.isEmpty() && context.isSilent(centre);
    }

    @Override
    protected void startCollection() {
        owesReport |= !suspects.takeAll().isEmpty();
        if (!owesReport) {
            return;
        }
        if (fresh == null) {
            fresh = new LocalSummary(
                    this, new ReportSender(context, centre, standing == null ? null : standing.dispatch), ++reports);
            running = fresh;
            owesReport = false;
        } else {
            running = new LocalTrace(this);
        }
        watching.add(running);
    }

    @Override
    protected boolean hasWork() {
        for (int i = 0; i < watching.size(); i++) {
            if (!watching.get(i).isIdle()) {
                return true;
            }
        }
        return !questions.isEmpty() || service.hasWork();
    }

    @Override
    protected boolean work(int budget) {
        if (!hasWork()) {
            return false;
        }
        int left = budget - service.step(budget);
        for (int i = 0; i < watching.size(); i++) {
            left -= watching.get(i).step(left);
        }
        if (running != null && running.isIdle()) {
            end(running);
        }
        if (standing == null || standing.isIdle()) {
            questions.forEach(this::answer);
            questions.clear();
        }
        return true;
    }

    private void end(LocalTrace trace) {
        running = null;
        pacer.ended(trace.liveVisits());
        if (!(trace instanceof LocalSummary summary)) {
            watching.remove(trace);
        } else if (summary.dispatch.isEmpty() && standing == null) {
            watching.remove(summary);
            fresh = null;
        } else {
            summary.dispatch.finish(summary.number);
        }
    }

    private void onTaken(int from, long report) {
        context.answered(from);
        if (fresh != null && fresh.number == report) {
            watching.remove(standing);
            standing = fresh.dispatch.isEmpty() ? null : fresh;
            if (standing == null) {
                watching.remove(fresh);
            }
            fresh = null;
        }
    }

    private void answer(Question question) {
        LocalSummary asked = standing != null && standing.number == question.report ? standing : null;
        if (asked != null && heedsTouches) {
            asked.tellUses();
        }
        context.send(question.from, CentralKind.CONFIRMED, question.round, asked == null ? 0 : 1);
    }
}
