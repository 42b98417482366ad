package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.central.CentralMessage.Confirm;
import dev.backchain.gc.central.CentralMessage.Confirmed;
import dev.backchain.gc.central.CentralMessage.Dead;
import dev.backchain.gc.central.CentralMessage.Kind;
import dev.backchain.gc.central.CentralMessage.Paths;
import dev.backchain.gc.central.CentralMessage.Reported;
import dev.backchain.gc.central.CentralMessage.Taken;
import dev.backchain.gc.central.CentralMessage.Unchanged;
import dev.backchain.gc.central.CentralMessage.Used;
import dev.backchain.gc.central.CentralMessage.Withdrawn;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.LeaderChoice;
import dev.backchain.gc.cycles.LocalTrace;
import dev.backchain.protocol.RecordReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each node collects by itself, when it likes. It reports the paths that its own roots do not reach to the
 * {@link CentralService} on the leader. It then watches what it has reported, so that it can say what the program has
 * used since.
 */
final class CentralCollector extends CycleCollector {
    private record Question(int from, Confirm message) {}

    private final CentralService service;
    private final List<Question> questions = new ArrayList<>(0);

    /** The running collection and the two reports, as far as they exist. Each hears of what the program uses. */
    private final List<LocalTrace> traces = new ArrayList<>(0);

    /** The collection under way. It makes a report, unless the last report still waits for a silent service. */
    private @Nullable LocalTrace running;

    /** The report that is being made, or that the service has yet to take. */
    private @Nullable LocalSummary newReport;

    /** The report that the service is using. */
    private @Nullable LocalSummary acceptedReport;

    private int serviceLife;
    private long reports;
    private boolean needsReport;

    CentralCollector(CollectorContext context) {
        super(context);
        this.service = new CentralService(context);
        this.serviceLife = LeaderChoice.leader(context);
    }

    @Override
    public void created(int ref) {
        for (int i = 0; i < traces.size(); i++) {
            traces.get(i).created(ref);
        }
    }

    @Override
    public void gained(int ref) {
        for (int i = 0; i < traces.size(); i++) {
            if (traces.get(i).keep(ref)) {
                // The service will take the block for live. Another report must follow, even if this node sees no loss.
                suspects.add(ref);
            }
        }
    }

    /** The lost pointer may have come from a kept block whose pointers were yet to be followed. */
    @Override
    public void lost(int ref) {
        for (int i = 0; i < traces.size(); i++) {
            if (traces.get(i).isCatchingUp()) {
                traces.get(i).keep(ref);
            }
        }
        super.lost(ref);
    }

    @Override
    public void freeing(int ref) {
        super.freeing(ref);
        if (newReport != null) {
            newReport.freeing(ref);
        }
        if (acceptedReport != null) {
            acceptedReport.freeing(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        switch (MessageKind.of(record, Kind.ALL)) {
            case PATHS -> service.onPaths(from, Paths.read(record));
            case UNCHANGED -> service.onUnchanged(from, Unchanged.read(record));
            case REPORTED -> service.onReported(from, Reported.read(record).report());
            case WITHDRAWN -> service.onWithdrawn(from);
            case USED -> service.onUsed(from, Used.read(record));
            case CONFIRMED -> service.onConfirmed(from, Confirmed.read(record));
            case TAKEN -> onTaken(from, Taken.read(record).report());
            case CONFIRM -> questions.add(new Question(from, Confirm.read(record)));
            case DEAD -> {
                int ref = blocks.find(Dead.read(record).objectId());
                if (ref != 0) {
                    demolish(ref);
                }
            }
        }
    }

    @Override
    public void peersChanged() {
        service.peersChanged();
        int leader = LeaderChoice.leader(context);
        if (leader == serviceLife) {
            return;
        }
        if (newReport != null || acceptedReport != null) {
            new Withdrawn().sendTo(context, serviceLife);
            needsReport = true;
        }
        serviceLife = leader;
        running = null;
        newReport = null;
        acceptedReport = null;
        traces.clear();
    }

    @Override
    public List<String> state() {
        List<String> lines = new ArrayList<>();
        if (running != null) {
            lines.add(running.progress());
        }
        if (acceptedReport != null) {
            lines.add("node " + context.node(serviceLife) + " has its report " + acceptedReport.number);
        }
        lines.addAll(service.state());
        return lines;
    }

    @Override
    public String stateOf(int ref) {
        LocalSummary latest = newReport != null ? newReport : acceptedReport;
        if (latest == null || !latest.isVertex(ref)) {
            return "";
        }
        return latest.isKept(ref) ? "reported, and used since" : "reported";
    }

    @Override
    protected boolean wantsCollection() {
        if (running != null) {
            return false;
        }
        return newReport == null
                ? needsReport || !suspects.isEmpty()
                : !suspects.isEmpty() && context.isSilent(serviceLife);
    }

    @Override
    protected void startCollection() {
        needsReport |= !suspects.takeAll().isEmpty();
        if (!needsReport) {
            return;
        }
        if (newReport == null) {
            newReport = new LocalSummary(
                    this,
                    new ReportSender(context, serviceLife, acceptedReport == null ? null : acceptedReport.sender),
                    ++reports);
            running = newReport;
            needsReport = false;
        } else {
            running = new LocalTrace(this);
        }
        traces.add(running);
    }

    @Override
    protected boolean hasWork() {
        for (int i = 0; i < traces.size(); i++) {
            if (!traces.get(i).isIdle()) {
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
        for (int i = 0; i < traces.size(); i++) {
            left -= traces.get(i).step(left);
        }
        if (running != null && running.isIdle()) {
            end(running);
        }
        if (acceptedReport == null || acceptedReport.isIdle()) {
            questions.forEach(this::answer);
            questions.clear();
        }
        return true;
    }

    private void end(LocalTrace trace) {
        running = null;
        pacer.ended(trace.liveVisits());
        if (!(trace instanceof LocalSummary summary)) {
            traces.remove(trace);
        } else if (summary.sender.isEmpty() && acceptedReport == null) {
            traces.remove(summary);
            newReport = null;
        } else {
            summary.sender.finish(summary.number);
        }
    }

    private void onTaken(int from, long report) {
        context.answered(from);
        if (newReport != null && newReport.number == report) {
            traces.remove(acceptedReport);
            acceptedReport = newReport.sender.isEmpty() ? null : newReport;
            if (acceptedReport == null) {
                traces.remove(newReport);
            }
            newReport = null;
        }
    }

    private void answer(Question question) {
        LocalSummary asked =
                acceptedReport != null && acceptedReport.number == question.message.report() ? acceptedReport : null;
        if (asked != null && heedsTouches) {
            asked.sendUses();
        }
        new Confirmed(question.message.round(), asked != null).sendTo(context, question.from);
    }
}
