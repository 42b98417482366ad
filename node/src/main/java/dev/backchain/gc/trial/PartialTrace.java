package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.cycles.IncrementalTraversal;
import dev.backchain.heap.Blocks;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/**
 * One node's part in one trace. It paints red all that the suspects reach, up to the roots. Then it paints green, with all
 * that they reach, the blocks that have more references than the trace followed, or that gained or lost one meanwhile.
 *
 * <p>The end of each phase is found as Dijkstra and Scholten do: the record that woke this node is answered last.
 */
final class PartialTrace {
    private static final int ASLEEP = 0;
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
    final TraceColors palette = new TraceColors();

    /** The suspects that it answers for, and gives back if it is dropped. */
    final IntArrayList adopted = new IntArrayList();

    private final TrialDeletionCollector owner;
    private final CollectorContext context;
    private final Blocks blocks;
    private final IncrementalTraversal red;
    private final IncrementalTraversal green;
    private final TraceProgress tally = new TraceProgress();
    private final IntArrayList seeds = new IntArrayList();
    private final Int2IntLinkedOpenHashMap answersOwed = new Int2IntLinkedOpenHashMap(0);
    private final IntSet reached = new IntOpenHashSet(0);
    private Phase phase = Phase.RED;
    private int waker = ASLEEP;
    private long unanswered;
    private int nextPainted;
    private boolean toldOfStall;
    private boolean givingWay;

    PartialTrace(TrialDeletionCollector owner, CollectorContext context, long trace, long view) {
        this.owner = owner;
        this.context = context;
        this.blocks = context.blocks();
        this.trace = trace;
        this.view = view;
        this.joinedAtNanos = context.nowNanos();
        this.red = new IncrementalTraversal(context, palette::isRed, (source, target) -> meet(target, 1));
        this.green = new IncrementalTraversal(context, palette::wasPainted, (source, target) -> palette.doubt(target));
        tally.joined.add(context.self());
    }

    void lead(IntArrayList suspects) {
        seeds.addAll(suspects);
        adopted.addAll(suspects);
        waker = LEADER;
    }

    /** It is counted now, in its order among the sender's releases and registrations. */
    void onRed(int from, long id) {
        int ref = blocks.find(id);
        if (ref != 0 && !blocks.isProxy(ref)) {
            meet(ref, IntArrayList.wrap(context.holders(ref)).contains(from) ? 1 : 0);
        }
        wake(from);
    }

    void onGreen(int from, long id) {
        phase = Phase.SCAN;
        palette.doubt(blocks.find(id));
        wake(from);
    }

    void onScan() {
        phase = Phase.SCAN;
        if (waker == ASLEEP) {
            waker = LEADER;
        } else {
            context.send(TraceId.leader(trace), TrialKind.SCANNED, trace, 0, 0, 0);
        }
    }

    void onPainted(RecordReader answer) {
        unanswered -= answer.word(1);
        tally.add(answer, 2);
    }

    void onFinish(boolean anyRed) {
        phase = anyRed ? Phase.SWEEP : Phase.OVER;
        nextPainted = 0;
    }

    /**
     * Stops painting red, and tells its neighbours to. The leader hears of it with this node's answer; if the red phase ends
     * without one, nothing was left out, and the trace goes on.
     */
    void giveWay() {
        if (phase != Phase.RED || givingWay || !TraceId.has(trace, TraceId.Manner.YIELDING)) {
            return;
        }
        givingWay = true;
        reached.forEach(life -> context.send(life, TrialKind.GIVE_WAY, trace));
        if (waker != ASLEEP && waker != LEADER && !reached.contains(waker)) {
            context.send(waker, TrialKind.GIVE_WAY, trace);
        }
    }

    /** Whether a junior trace may leave this block, and all that it reaches, to this one. */
    boolean covers(int ref) {
        return !isGivingWay() && palette.wasPainted(ref);
    }

    void noticeSilence() {
        if (!toldOfStall && unanswered > 0 && reached.intStream().anyMatch(context::isSilent)) {
            toldOfStall = true;
            context.send(TraceId.leader(trace), TrialKind.STALLED, trace);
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
        return isDecided() || (waker != ASLEEP && (hasPainting() || !answersOwed.isEmpty() || unanswered == 0));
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
    String progress() {
        String doing = phase == Phase.RED ? "painting red" : phase == Phase.SCAN ? "scanning" : "sweeping";
        return "trace " + TraceId.number(trace) + " of node " + context.node(TraceId.leader(trace)) + ": " + doing;
    }

    private boolean isGivingWay() {
        return givingWay && phase == Phase.RED;
    }

    private boolean hasPainting() {
        return phase == Phase.RED
                ? !givingWay && !(red.isIdle() && seeds.isEmpty())
                : !green.isIdle() || palette.hasDoubts() || nextPainted < palette.painted.size();
    }

    private int paintRed(int budget) {
        if (!red.isIdle()) {
            return red.step(budget);
        }
        int seed = seeds.popInt();
        if (blocks.exists(seed)) {
            meet(seed, 0);
        }
        return 1;
    }

    /** An object with no slots is in no cycle, and goes with its referrers. */
    private void meet(int ref, int references) {
        boolean isProxy = blocks.isProxy(ref);
        if (givingWay || (!isProxy && blocks.slots(ref) == 0) || !palette.meet(ref, references)) {
            return;
        }
        if (!owner.admit(this, ref)) {
            context.visit();
            return;
        }
        palette.paintRed(ref);
        tally.red++;
        red.add(ref);
        if (isProxy) {
            tellHome(TrialKind.RED, blocks.id(ref), trace, view);
        }
    }

    private int paintGreen(int budget) {
        if (!green.isIdle()) {
            return green.step(budget);
        }
        if (palette.hasDoubts()) {
            int ref = palette.paintGreen();
            tally.green++;
            if (palette.wasPainted(ref)) {
                green.add(ref);
                if (blocks.isProxy(ref)) {
                    tellHome(TrialKind.GREEN, blocks.id(ref), trace);
                }
            }
        } else {
            scan(palette.painted.getInt(nextPainted++));
        }
        return 1;
    }

    private void scan(int ref) {
        if (palette.isRed(ref)) {
            context.visit();
            int holders = blocks.isHeldRemotely(ref) ? context.holders(ref).length : 0;
            if (palette.followedReferences(ref) < (long) blocks.referrers(ref) + holders) {
                palette.doubt(ref);
            }
        }
    }

    private int sweep(int budget) {
        int used = 0;
        for (; phase == Phase.SWEEP && used < budget && nextPainted < palette.painted.size(); used++) {
            int ref = palette.painted.getInt(nextPainted++);
            if (palette.stayedRed(ref)) {
                context.visit();
                owner.demolish(ref);
            }
        }
        if (nextPainted == palette.painted.size()) {
            phase = Phase.OVER;
        }
        return used;
    }

    private void tellHome(TrialKind kind, long... words) {
        int home = context.home(words[0]);
        context.send(home, kind, words);
        reached.add(home);
        unanswered++;
    }

    private void wake(int from) {
        if (waker == ASLEEP) {
            waker = from;
        } else {
            answersOwed.addTo(from, 1);
        }
    }

    private void answer() {
        if (unanswered == 0) {
            tally.gaveWay |= isGivingWay();
            if (waker == LEADER) {
                context.send(TraceId.leader(trace), TrialKind.SCANNED, tally.takeAfter(trace));
            } else {
                context.send(waker, TrialKind.PAINTED, tally.takeAfter(trace, 1 + answersOwed.remove(waker)));
            }
            waker = ASLEEP;
        }
        while (!answersOwed.isEmpty()) {
            context.send(answersOwed.firstIntKey(), TrialKind.PAINTED, trace, answersOwed.removeFirstInt(), 0, 0, 0);
        }
    }
}
