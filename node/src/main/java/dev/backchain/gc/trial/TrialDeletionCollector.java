package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Timer;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.trial.TraceId.Mode;
import dev.backchain.gc.trial.TrialMessage.Finish;
import dev.backchain.gc.trial.TrialMessage.Green;
import dev.backchain.gc.trial.TrialMessage.Painted;
import dev.backchain.gc.trial.TrialMessage.Red;
import dev.backchain.gc.trial.TrialMessage.Scanned;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Any node may lead a trace from all its suspects, and only the nodes that the trace reaches take part.
 *
 * <p>Traces that meet share the work. The junior one is cancelled and gives its suspects back. On its second attempt it
 * goes on, and only leaves out what the senior one has painted.
 *
 * <p>A trace takes over a suspect that it meets only if the trace is later than the suspect's loss. So if the program
 * spoils the most senior trace of a dead cycle, a suspect is left, whose trace will be more senior still.
 *
 * <p>A trace belongs to one view. When the view changes, each node drops its part and takes its suspects back.
 */
final class TrialDeletionCollector extends CycleCollector {
    /** A limit is needed, because each stalled trace keeps its tables until the silence is over. */
    private static final int MAX_OWN_TRACES = 8;

    private static final long NOT_DUE = -1;

    /** This node's parts in traces, the most senior first. */
    private final List<PartialTrace> parts = new ArrayList<>(0);

    private final List<TraceLeader> leaders = new ArrayList<>(0);

    /**
     * The proxies at which a trace stopped because their homes were silent. They are resumed once those are heard
     * again.
     */
    private final IntSet proxiesOfSilentHomes = new IntLinkedOpenHashSet(0);

    private final IntArrayList proxiesToResume = new IntArrayList();

    /** The blocks that stalled traces started from. */
    private final IntArrayList refsToRetry = new IntArrayList();

    /** Set while a trace that is due waits for others to end. */
    private final Timer startTimer;

    private long dueSinceNanos = NOT_DUE;
    private long view;

    /** Suspects have come back from a trace that gave way, so the next one will not. */
    private boolean hasYielded;

    TrialDeletionCollector(CollectorContext context) {
        super(context);
        this.startTimer = context.timer(() -> {});
    }

    @Override
    public void gained(int ref) {
        if (touch(ref)) {
            suspects.add(ref);
        }
    }

    @Override
    public void lost(int ref) {
        touch(ref);
        super.lost(ref);
    }

    @Override
    public void freeing(int ref) {
        super.freeing(ref);
        for (int i = 0; i < parts.size(); i++) {
            parts.get(i).colors.freeing(ref);
        }
        if (!proxiesOfSilentHomes.isEmpty()) {
            proxiesOfSilentHomes.remove(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        TrialMessage message = TrialMessage.read(record);
        long trace = message.trace();
        PartialTrace part = partOf(trace);
        if (part == null && message instanceof Red red && red.view() >= view) {
            part = join(trace, red.view());
        }
        if (part == null) {
            return;
        }
        switch (message.kind()) {
            case RED -> part.onRed(from, ((Red) message).objectId());
            case GREEN -> part.onGreen(from, ((Green) message).objectId());
            case PAINTED -> part.onPainted((Painted) message);
            case SCAN -> part.onScan();
            case FINISH -> part.onFinish(((Finish) message).anyRed());
            case GIVE_WAY -> part.giveWay();
            case CANCEL -> cancel(part);
            case SCANNED -> onScanned(leaderOf(trace), (Scanned) message);
            case STALLED -> onStalled(leaderOf(trace));
        }
    }

    @Override
    public void peersChanged() {
        if (view != context.view()) {
            view = context.view();
            dropOlderTraces();
        }
        parts.forEach(PartialTrace::noticeSilence);
        leaders.stream().filter(TraceLeader::hasSilentMember).forEach(this::onStalled);
        proxiesOfSilentHomes.removeIf(
                proxy -> !context.isSilent(context.home(blocks.id(proxy))) && proxiesToResume.add(proxy));
    }

    @Override
    public long tableEntries() {
        return parts.stream().mapToLong(part -> 1 + part.colors.size()).sum()
                + leaders.size()
                + proxiesOfSilentHomes.size();
    }

    @Override
    public List<String> state() {
        return parts.stream().map(PartialTrace::describe).toList();
    }

    @Override
    public String stateOf(int ref) {
        for (PartialTrace part : parts) {
            if (part.colors.wasPainted(ref)) {
                return part.colors.stayedRed(ref) ? "red" : "green";
            }
        }
        return suspects.contains(ref) ? "suspect" : "";
    }

    /** A trace meets a block for the first time. Returns whether it is to paint it red and go on. */
    boolean shouldPaint(PartialTrace part, int ref) {
        if (suspects.takeIfOlder(ref, TraceId.number(part.trace))) {
            part.adopted.add(ref);
        }
        if (blocks.isRooted(ref) || context.isCondemned(ref)) {
            return false;
        }
        if (leaveToSenior(part, ref)) {
            part.giveWay();
            return false;
        }
        for (int i = parts.size() - 1; parts.get(i).trace != part.trace; i--) {
            if (parts.get(i).covers(ref)) {
                parts.get(i).giveWay();
            }
        }
        if (!blocks.isProxy(ref)) {
            return true;
        }
        int home = context.home(blocks.id(ref));
        if (context.isSilent(home) && !TraceId.has(part.trace, Mode.WAITING)) {
            proxiesOfSilentHomes.add(ref);
            return false;
        }
        return !context.isExcluded(home);
    }

    @Override
    protected boolean wantsCollection() {
        return !(suspects.isEmpty() && proxiesToResume.isEmpty() && refsToRetry.isEmpty())
                && !startTimer.isSet()
                && leaders.size() < MAX_OWN_TRACES;
    }

    @Override
    protected void startCollection() {
        if (dueSinceNanos == NOT_DUE) {
            dueSinceNanos = context.nowNanos();
        }
        if (context.nowNanos() < heldBackUntilNanos()) {
            startTimer.setAt(heldBackUntilNanos());
            return;
        }
        dueSinceNanos = NOT_DUE;
        if (!refsToRetry.isEmpty()) {
            lead(takeAll(refsToRetry), Mode.RETRY);
        } else if (!proxiesToResume.isEmpty()) {
            lead(takeAll(proxiesToResume), Mode.WAITING);
        } else {
            lead(suspects.takeAll(), hasYielded ? Mode.NOT_YIELDING : Mode.YIELDING);
            hasYielded = false;
        }
    }

    @Override
    protected boolean hasWork() {
        for (int i = 0; i < parts.size(); i++) {
            if (mayStep(parts.get(i))) {
                return true;
            }
        }
        return false;
    }

    /** The most senior goes first, since the others stop where it has been. */
    @Override
    protected boolean work(int budget) {
        boolean worked = false;
        int left = budget;
        for (int i = 0; i < parts.size() && left > 0; i++) {
            PartialTrace part = parts.get(i);
            if (mayStep(part)) {
                worked = true;
                left -= part.step(left);
                TraceLeader leader = leaderOf(part.trace);
                if (leader != null) {
                    leader.activeAtNanos = context.nowNanos();
                }
            }
        }
        if (worked && parts.removeIf(PartialTrace::isOver)) {
            startTimer.cancel();
        }
        return worked;
    }

    /** A part of a later view waits until this node knows who is excluded in it. */
    private boolean mayStep(PartialTrace part) {
        return part.view <= view && part.hasWork();
    }

    private boolean leaveToSenior(PartialTrace junior, int ref) {
        for (int i = 0; parts.get(i).trace != junior.trace; i++) {
            if (parts.get(i).covers(ref)) {
                parts.get(i).adopted.add(ref);
                return true;
            }
        }
        return false;
    }

    private void cancel(PartialTrace part) {
        part.adopted.forEach(ref -> {
            if (!leaveToSenior(part, ref)) {
                suspects.restore(ref, TraceId.number(part.trace));
                hasYielded = true;
            }
        });
        parts.remove(part);
        startTimer.cancel();
    }

    private boolean touch(int ref) {
        boolean wasRed = false;
        for (int i = 0; heedsTouches && i < parts.size(); i++) {
            wasRed |= parts.get(i).colors.queueForGreen(ref);
        }
        return wasRed;
    }

    /**
     * A new trace waits for those under way here, which may take its suspects over. It does not wait for one that seems
     * stuck.
     */
    private long heldBackUntilNanos() {
        long untilNanos = 0;
        for (PartialTrace part : parts) {
            TraceLeader own = leaderOf(part.trace);
            if (own != null && !own.stalled) {
                untilNanos = Math.max(untilNanos, own.activeAtNanos + context.silenceNanos());
            } else if (own == null && part.joinedAtNanos <= dueSinceNanos) {
                untilNanos = Math.max(untilNanos, part.joinedAtNanos + context.silenceNanos());
            }
        }
        return untilNanos;
    }

    private void lead(IntArrayList startRefs, Mode mode) {
        if (!startRefs.isEmpty()) {
            long trace = TraceId.of(suspects.time() + 1, mode, context.self());
            context.countPass();
            leaders.add(new TraceLeader(context, trace, startRefs));
            join(trace, view).lead(startRefs);
        }
    }

    private PartialTrace join(long trace, long itsView) {
        suspects.advanceTo(TraceId.number(trace));
        PartialTrace part = new PartialTrace(this, context, trace, itsView);
        int index = 0;
        while (index < parts.size() && TraceId.isSenior(parts.get(index).trace, trace)) {
            index++;
        }
        parts.add(index, part);
        return part;
    }

    private void onScanned(@Nullable TraceLeader leader, Scanned answer) {
        if (leader != null && leader.onScanned(answer)) {
            leaders.remove(leader);
            pacer.ended(leader.foundLive());
        }
    }

    private void onStalled(@Nullable TraceLeader leader) {
        if (leader != null && !leader.stalled) {
            leader.stalled = true;
            startTimer.cancel();
            if (TraceId.has(leader.trace, Mode.YIELDING) || TraceId.has(leader.trace, Mode.NOT_YIELDING)) {
                refsToRetry.addAll(leader.startRefs);
            }
        }
    }

    private void dropOlderTraces() {
        leaders.clear();
        startTimer.cancel();
        List<PartialTrace> dropped = parts.stream()
                .filter(part -> part.view < view && !part.isDecided())
                .toList();
        parts.removeAll(dropped);
        dropped.forEach(part -> part.adopted.forEach(suspects::add));
    }

    private @Nullable PartialTrace partOf(long trace) {
        for (int i = 0; i < parts.size(); i++) {
            if (parts.get(i).trace == trace) {
                return parts.get(i);
            }
        }
        return null;
    }

    private @Nullable TraceLeader leaderOf(long trace) {
        for (int i = 0; i < leaders.size(); i++) {
            if (leaders.get(i).trace == trace) {
                return leaders.get(i);
            }
        }
        return null;
    }

    private static IntArrayList takeAll(IntArrayList refs) {
        IntArrayList taken = refs.clone();
        refs.clear();
        return taken;
    }
}
