package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Timer;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.trial.TraceId.Manner;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Any node leads a trace from all its suspects, and only the nodes that the trace reaches take part.
 *
 * <p>Traces that meet share the work. The junior gives way and hands its suspects back; at the second attempt it only stops
 * where the senior has been. A trace takes over the suspects that it finds, unless it or a later one had reached their node
 * before their loss. So whatever spoils the most senior trace of a dead cycle leaves a suspect for one more senior still.
 *
 * <p>A trace belongs to one view. When that changes each node drops its part, and takes its suspects back.
 */
final class TrialDeletionCollector extends CycleCollector {
    /** Each stalled trace keeps its tables until the trouble is over. */
    private static final int MOST_OWN_TRACES = 8;

    private static final long NOT_DUE = -1;

    /** The most senior first. */
    private final List<PartialTrace> parts = new ArrayList<>(0);

    private final List<TraceLeader> groups = new ArrayList<>(0);

    /** Proxies at which a trace went round a silent home; then those whose home has been heard again. */
    private final IntSet parked = new IntLinkedOpenHashSet(0);

    private final IntArrayList resumed = new IntArrayList();

    /** The seeds of stalled traces. */
    private final IntArrayList retried = new IntArrayList();

    /** Set while a trace that is due waits for others to end. */
    private final Timer patience;

    private long dueSinceNanos = NOT_DUE;
    private long view;

    /** Suspects have come back from a trace that gave way, so the next one will not. */
    private boolean hasYielded;

    TrialDeletionCollector(CollectorContext context) {
        super(context);
        this.patience = context.timer(() -> {});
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
            parts.get(i).palette.freeing(ref);
        }
        if (!parked.isEmpty()) {
            parked.remove(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        TrialKind kind = MessageKind.of(record, TrialKind.ALL);
        long trace = record.word(kind == TrialKind.RED || kind == TrialKind.GREEN ? 1 : 0);
        PartialTrace part = partOf(trace);
        if (part == null && kind == TrialKind.RED && record.word(2) >= view) {
            part = join(trace, record.word(2));
        }
        if (part == null) {
            return;
        }
        switch (kind) {
            case RED -> part.onRed(from, record.word(0));
            case GREEN -> part.onGreen(from, record.word(0));
            case PAINTED -> part.onPainted(record);
            case SCAN -> part.onScan();
            case FINISH -> part.onFinish(record.word(1) != 0);
            case GIVE_WAY -> part.giveWay();
            case CANCEL -> cancel(part);
            case SCANNED -> onScanned(groupOf(trace), record);
            case STALLED -> onStalled(groupOf(trace));
        }
    }

    @Override
    public void peersChanged() {
        if (view != context.view()) {
            view = context.view();
            dropOlderTraces();
        }
        parts.forEach(PartialTrace::noticeSilence);
        groups.stream().filter(TraceLeader::hasSilentMember).forEach(this::onStalled);
        parked.removeIf(proxy -> !context.isSilent(context.home(blocks.id(proxy))) && resumed.add(proxy));
    }

    @Override
    public long tableEntries() {
        return parts.stream().mapToLong(part -> 1 + part.palette.size()).sum() + groups.size() + parked.size();
    }

    @Override
    public List<String> state() {
        return parts.stream().map(PartialTrace::progress).toList();
    }

    @Override
    public String stateOf(int ref) {
        for (PartialTrace part : parts) {
            if (part.palette.wasPainted(ref)) {
                return part.palette.stayedRed(ref) ? "red" : "green";
            }
        }
        return suspects.contains(ref) ? "suspect" : "";
    }

    /** A trace meets a block for the first time. Returns whether it is to paint it red and go on. */
    boolean admit(PartialTrace part, int ref) {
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
        if (context.isSilent(home) && !TraceId.has(part.trace, Manner.PATIENT)) {
            parked.add(ref);
            return false;
        }
        return !context.isExcluded(home);
    }

    @Override
    protected boolean wantsCollection() {
        return !(suspects.isEmpty() && resumed.isEmpty() && retried.isEmpty())
                && !patience.isSet()
                && groups.size() < MOST_OWN_TRACES;
    }

    @Override
    protected void startCollection() {
        if (dueSinceNanos == NOT_DUE) {
            dueSinceNanos = context.nowNanos();
        }
        if (context.nowNanos() < heldBackUntilNanos()) {
            patience.setAt(heldBackUntilNanos());
            return;
        }
        dueSinceNanos = NOT_DUE;
        if (!retried.isEmpty()) {
            lead(takeAll(retried), Manner.SECOND);
        } else if (!resumed.isEmpty()) {
            lead(takeAll(resumed), Manner.PATIENT);
        } else {
            lead(suspects.takeAll(), hasYielded ? Manner.FIRM : Manner.YIELDING);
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
                TraceLeader group = groupOf(part.trace);
                if (group != null) {
                    group.activeAtNanos = context.nowNanos();
                }
            }
        }
        if (worked && parts.removeIf(PartialTrace::isOver)) {
            patience.cancel();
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
        patience.cancel();
    }

    private boolean touch(int ref) {
        boolean wasRed = false;
        for (int i = 0; heedsTouches && i < parts.size(); i++) {
            wasRed |= parts.get(i).palette.doubt(ref);
        }
        return wasRed;
    }

    /** A trace under way here may take the suspects over. One that seems stuck is not waited for. */
    private long heldBackUntilNanos() {
        long untilNanos = 0;
        for (PartialTrace part : parts) {
            TraceLeader own = groupOf(part.trace);
            if (own != null && !own.stalled) {
                untilNanos = Math.max(untilNanos, own.activeAtNanos + context.silenceNanos());
            } else if (own == null && part.joinedAtNanos <= dueSinceNanos) {
                untilNanos = Math.max(untilNanos, part.joinedAtNanos + context.silenceNanos());
            }
        }
        return untilNanos;
    }

    private void lead(IntArrayList seeds, Manner manner) {
        if (!seeds.isEmpty()) {
            long trace = TraceId.of(suspects.time() + 1, manner, context.self());
            context.countPass();
            groups.add(new TraceLeader(context, trace, seeds));
            join(trace, view).lead(seeds);
        }
    }

    private PartialTrace join(long trace, long itsView) {
        suspects.advanceTo(TraceId.number(trace));
        PartialTrace part = new PartialTrace(this, context, trace, itsView);
        int place = 0;
        while (place < parts.size() && TraceId.isSenior(parts.get(place).trace, trace)) {
            place++;
        }
        parts.add(place, part);
        return part;
    }

    private void onScanned(@Nullable TraceLeader group, RecordReader answer) {
        if (group != null && group.onScanned(answer)) {
            groups.remove(group);
            pacer.ended(group.foundLive());
        }
    }

    private void onStalled(@Nullable TraceLeader group) {
        if (group != null && !group.stalled) {
            group.stalled = true;
            patience.cancel();
            if (TraceId.has(group.trace, Manner.YIELDING) || TraceId.has(group.trace, Manner.FIRM)) {
                retried.addAll(group.seeds);
            }
        }
    }

    private void dropOlderTraces() {
        groups.clear();
        patience.cancel();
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

    private @Nullable TraceLeader groupOf(long trace) {
        for (int i = 0; i < groups.size(); i++) {
            if (groups.get(i).trace == trace) {
                return groups.get(i);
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
