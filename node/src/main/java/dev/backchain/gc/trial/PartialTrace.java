package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.cycles.IncrementalTraversal;
import dev.backchain.gc.trial.TrialMessage.Green;
import dev.backchain.gc.trial.TrialMessage.Kind;
import dev.backchain.gc.trial.TrialMessage.Painted;
import dev.backchain.gc.trial.TrialMessage.Progress;
import dev.backchain.gc.trial.TrialMessage.Red;
import dev.backchain.gc.trial.TrialMessage.Scanned;
import dev.backchain.gc.trial.TrialMessage.Signal;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/**
 * One node's part in one trace. It paints red all that the suspects reach, and stops at roots. Then it paints green
 * each block that has more references than the trace followed, or that gained or lost one meanwhile, and all that such
 * a block reaches.
 *
 * <p>The end of each phase is detected by Dijkstra and Scholten's method: the message that made this node active, which
 * came from its <em>parent</em>, is answered last.
 */
final class PartialTrace {
    private static final int NO_PARENT = 0;
    private static final int LEADER = -1;

    private enum Phase {
        RED,
        SCAN,
        SWEEP,
        OVER
    }

    final long trace;
    final long view;
    final long joinedAtNanos;
    final TraceColors colors = new TraceColors();

    /** The suspects that this trace has taken over. They become suspects again if it is dropped. */
    final IntArrayList adopted = new IntArrayList();

    private final TrialDeletionCollector owner;
    private final CollectorContext context;
    private final Blocks blocks;
    private final IncrementalTraversal red;
    private final IncrementalTraversal green;
    private final TraceProgress progress = new TraceProgress();
    private final IntArrayList startRefs = new IntArrayList();
    private final Int2IntLinkedOpenHashMap answersOwed = new Int2IntLinkedOpenHashMap(0);
    private final IntSet reached = new IntOpenHashSet(0);
    private Phase phase = Phase.RED;
    private int parent = NO_PARENT;
    private long unanswered;
    private int nextPainted;
    private boolean reportedStall;
    private boolean givingWay;

    PartialTrace(TrialDeletionCollector owner, CollectorContext context, long trace, long view) {
        this.owner = owner;
        this.context = context;
        this.blocks = context.blocks();
        this.trace = trace;
        this.view = view;
        this.joinedAtNanos = context.nowNanos();
        this.red = new IncrementalTraversal(context, colors::isRed, (source, target) -> meet(target, 1));
        this.green =
                new IncrementalTraversal(context, colors::wasPainted, (source, target) -> colors.queueForGreen(target));
        progress.joined.add(context.self());
    }

    void lead(IntArrayList suspects) {
        startRefs.addAll(suspects);
        adopted.addAll(suspects);
        parent = LEADER;
    }

    /**
     * The reference is counted on arrival, so that it keeps its order among the sender's releases and registrations.
     */
    void onRed(int from, long id) {
        int ref = blocks.find(id);
        if (ref != 0 && !blocks.isProxy(ref)) {
            meet(ref, IntArrayList.wrap(context.holders(ref)).contains(from) ? 1 : 0);
        }
        onWorkFrom(from);
    }

    void onGreen(int from, long id) {
        phase = Phase.SCAN;
        colors.queueForGreen(blocks.find(id));
        onWorkFrom(from);
    }

    void onScan() {
        phase = Phase.SCAN;
        if (parent == NO_PARENT) {
            parent = LEADER;
        } else {
            new Scanned(trace, Progress.NONE).sendTo(context, TraceId.leader(trace));
        }
    }

    void onPainted(Painted answer) {
        unanswered -= answer.answers();
        progress.add(answer.progress());
    }

    void onFinish(boolean anyRed) {
        phase = anyRed ? Phase.SWEEP : Phase.OVER;
        nextPainted = 0;
    }

    /**
     * Stops painting red, and tells the neighbouring nodes to stop. The leader hears of it with this node's next
     * answer. If the red phase ends without such an answer, nothing was left out, and the trace goes on.
     */
    void giveWay() {
        if (phase != Phase.RED || givingWay || !TraceId.has(trace, TraceId.Mode.YIELDING)) {
            return;
        }
        givingWay = true;
        reached.forEach(life -> new Signal(Kind.GIVE_WAY, trace).sendTo(context, life));
        if (parent != NO_PARENT && parent != LEADER && !reached.contains(parent)) {
            new Signal(Kind.GIVE_WAY, trace).sendTo(context, parent);
        }
    }

    /** Whether a junior trace may leave this block, and all that it reaches, to this one. */
    boolean covers(int ref) {
        return !isGivingWay() && colors.wasPainted(ref);
    }

    void noticeSilence() {
        if (!reportedStall && unanswered > 0 && reached.intStream().anyMatch(context::isSilent)) {
            reportedStall = true;
            new Signal(Kind.STALLED, trace).sendTo(context, TraceId.leader(trace));
        }
    }

    /** Whether its leader has finished it. */
    boolean isDecided() {
        return phase == Phase.SWEEP || phase == Phase.OVER;
    }

    boolean isOver() {
        return phase == Phase.OVER;
    }

    boolean hasWork() {
        return isDecided() || (parent != NO_PARENT && (hasPainting() || !answersOwed.isEmpty() || unanswered == 0));
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        if (isDecided()) {
            return sweep(budget);
        }
        int used = 0;
        while (used < budget && hasPainting()) {
            used += phase == Phase.RED ? paintRed(budget - used) : paintGreen(budget - used);
        }
        if (!hasPainting()) {
            answer();
        }
        return used;
    }

    /** For the report. */
    String describe() {
        String doing = phase == Phase.RED ? "painting red" : phase == Phase.SCAN ? "scanning" : "sweeping";
        return "trace " + TraceId.number(trace) + " of node " + context.node(TraceId.leader(trace)) + ": " + doing;
    }

    private boolean isGivingWay() {
        return givingWay && phase == Phase.RED;
    }

    private boolean hasPainting() {
        return phase == Phase.RED
                ? !givingWay && !(red.isIdle() && startRefs.isEmpty())
                : !green.isIdle() || colors.hasQueuedForGreen() || nextPainted < colors.painted.size();
    }

    private int paintRed(int budget) {
        if (!red.isIdle()) {
            return red.step(budget);
        }
        int start = startRefs.popInt();
        if (blocks.exists(start)) {
            meet(start, 0);
        }
        return 1;
    }

    /** An object with no slots is in no cycle, and goes with its referrers. */
    private void meet(int ref, int references) {
        boolean isProxy = blocks.isProxy(ref);
        if (givingWay || (!isProxy && blocks.slots(ref) == 0) || !colors.meet(ref, references)) {
            return;
        }
        if (!owner.shouldPaint(this, ref)) {
            context.visit();
            return;
        }
        colors.paintRed(ref);
        progress.red++;
        red.add(ref);
        if (isProxy) {
            sendToHome(ref, new Red(blocks.id(ref), trace, view));
        }
    }

    private int paintGreen(int budget) {
        if (!green.isIdle()) {
            return green.step(budget);
        }
        if (colors.hasQueuedForGreen()) {
            int ref = colors.paintGreen();
            progress.green++;
            if (colors.wasPainted(ref)) {
                green.add(ref);
                if (blocks.isProxy(ref)) {
                    sendToHome(ref, new Green(blocks.id(ref), trace));
                }
            }
        } else {
            scan(colors.painted.getInt(nextPainted++));
        }
        return 1;
    }

    private void scan(int ref) {
        if (colors.isRed(ref)) {
            context.visit();
            int holders = blocks.isHeldRemotely(ref) ? context.holders(ref).length : 0;
            if (colors.followedReferences(ref) < (long) blocks.referrers(ref) + holders) {
                colors.queueForGreen(ref);
            }
        }
    }

    private int sweep(int budget) {
        int used = 0;
        for (; phase == Phase.SWEEP && used < budget && nextPainted < colors.painted.size(); used++) {
            int ref = colors.painted.getInt(nextPainted++);
            if (colors.stayedRed(ref)) {
                context.visit();
                owner.demolish(ref);
            }
        }
        if (nextPainted == colors.painted.size()) {
            phase = Phase.OVER;
        }
        return used;
    }

    private void sendToHome(int proxy, TrialMessage message) {
        int home = context.home(blocks.id(proxy));
        message.sendTo(context, home);
        reached.add(home);
        unanswered++;
    }

    private void onWorkFrom(int from) {
        if (parent == NO_PARENT) {
            parent = from;
        } else {
            answersOwed.addTo(from, 1);
        }
    }

    private void answer() {
        if (unanswered == 0) {
            progress.gaveWay |= isGivingWay();
            if (parent == LEADER) {
                new Scanned(trace, progress.take()).sendTo(context, TraceId.leader(trace));
            } else {
                new Painted(trace, 1 + answersOwed.remove(parent), progress.take()).sendTo(context, parent);
            }
            parent = NO_PARENT;
        }
        while (!answersOwed.isEmpty()) {
            int life = answersOwed.firstIntKey();
            new Painted(trace, answersOwed.removeFirstInt(), Progress.NONE).sendTo(context, life);
        }
    }
}
