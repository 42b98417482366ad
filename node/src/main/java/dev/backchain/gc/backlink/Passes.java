package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.SearchKind;
import dev.backchain.protocol.wire.SearchStep;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The passes that this node leads or has a share in, and what they have in common. Each has its own marking table and
 * waits for no other, so a long one, or a dead leader's, holds nothing up.
 */
final class Passes {
    /** The work that one share does before the next has its turn. */
    private static final int SLICE = 512;

    private static final int CHECKS_PER_SILENCE = 8;

    final CollectorContext context;
    final MarkingTables entries = new MarkingTables();
    final RecentOutcomes finishes = new RecentOutcomes();
    final PassCleanup verdicts;
    final PassLimit throttle;
    final JointPassPolicy crowd;
    final LivenessHints evidence;
    final @Nullable RankRaiser rise;

    private final Heap heap;
    private final PeerLinks links;
    private final Suspects suspects;
    private final PassIds ids;
    private final Long2ObjectLinkedOpenHashMap<LocalPass> shares = new Long2ObjectLinkedOpenHashMap<>(4);
    private final ArrayDeque<LocalPass> ready = new ArrayDeque<>(4);
    private @Nullable SearchTrace lastTrace;
    private int moving;
    private long checkAtNanos;
    private int viewVersion;
    private long view;

    Passes(CollectorContext context, Suspects suspects, PassIds ids, LivenessHints evidence) {
        this.context = context;
        this.heap = context.heap();
        this.links = context.links();
        this.suspects = suspects;
        this.ids = ids;
        this.evidence = evidence;
        this.crowd = new JointPassPolicy(context);
        this.throttle = new PassLimit(evidence.passesAtOnce());
        this.rise = evidence instanceof Ranks ranks ? new RankRaiser(context, ranks, suspects) : null;
        this.verdicts = new PassCleanup(context, entries);
    }

    /** Settles a suspect, or starts its pass. Returns how much of the budget it used. */
    int lookAt(int suspect, int fuel, int budget) {
        crowd.repay(1);
        if (dismissIfSettled(suspect)
                || (rise != null && rise.startsAfresh(suspect, fuel) && dismissIfSettled(suspect))) {
            return 1;
        }
        if (rise != null && rise.attempt(suspect)) {
            suspects.dismiss(suspect);
            finishes.add(heap.id(suspect), Reason.ROSE, 0);
            return 2;
        }
        suspects.setLed(suspect, true);
        LocalPass share = begin(evidence.cutoff(suspect));
        new SuspectLeader(share, this, heap.id(suspect), fuel == RankRaiser.AFRESH ? 0 : fuel).start(suspect);
        return 1 + run(share, Math.min(budget, SLICE));
    }

    /** Starts a joint pass for the suspects at the head of the queue, unless most of them need none. */
    void wager() {
        IntArrayList seeds = suspects.queue.peek(suspects, crowd.mostSeeds());
        seeds.removeIf((int seed) -> dismissIfSettled(seed));
        if (seeds.size() <= crowd.size / 2) {
            return;
        }
        LocalPass share = begin(JointPassPolicy.JOINT);
        new JointLeader(share, this, heap.id(seeds.getInt(0))).start(seeds.getInt(0));
        crowd.wagered(share, suspects.queue.batchSize());
        for (int i = 1; i < seeds.size() && share.wayBack == null; i++) {
            share.reach(seeds.getInt(i), 0, 0, 0, 0);
        }
        wake(share);
    }

    boolean isSuspect(int ref) {
        return suspects.contains(ref);
    }

    void show(int from, Consumer<Status> done) {
        LocalPass share = begin(evidence.cutoff(from));
        new TracedLeader(share, this, done).start(from);
        wake(share);
    }

    boolean isSettled(int suspect) {
        return !suspects.contains(suspect) || evidence.isSupported(suspect);
    }

    /** Its pass is over. It is dismissed only if this node sees that it may be. */
    void handBack(int suspect, int fuel, boolean disturbed) {
        if (suspect == 0) {
            return;
        }
        suspects.setLed(suspect, false);
        if (isSettled(suspect) || (disturbed && !context.keeps(BacklinkPlan.REQUEUE))) {
            suspects.dismiss(suspect);
        } else {
            suspects.add(suspect, fuel);
        }
    }

    boolean haveRoom() {
        return throttle.admits(moving) && ready.size() < SLICE;
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        if (moving > 0 && context.nowNanos() >= checkAtNanos) {
            checkAtNanos = context.nowNanos() + context.pace().silenceNanos() / CHECKS_PER_SILENCE + 1;
            forEachLeader(Leader::checkTime);
        }
        int used = 0;
        for (LocalPass share; used < budget && (share = ready.poll()) != null; ) {
            share.ready = false;
            used += run(share, Math.min(budget - used, SLICE));
        }
        return used;
    }

    /** A pass that has stalled needs no timer: only a message can move it. */
    long wakeAtNanos() {
        return !ready.isEmpty() ? 0 : moving > 0 ? checkAtNanos : Long.MAX_VALUE;
    }

    boolean areQuiet() {
        return moving == 0 && ready.isEmpty() && verdicts.isIdle();
    }

    void wake(LocalPass share) {
        if (!share.ready) {
            share.ready = true;
            ready.add(share);
        }
    }

    @Nullable
    LocalPass find(long pass) {
        return shares.get(pass);
    }

    LocalPass open(long pass, long cutoff) {
        ids.witness(PassIds.number(pass));
        LocalPass share = new LocalPass(pass, cutoff, this);
        shares.put(pass, share);
        if (share.isJoint()) {
            crowd.opened(share);
        }
        return share;
    }

    void close(LocalPass share, boolean garbage) {
        shares.remove(share.pass);
        share.closed = true;
        if (share.isJoint()) {
            crowd.closed(share, garbage);
        }
        if (share.leader != null) {
            setStalled(share.leader, true);
        }
        verdicts.add(share, garbage);
    }

    void setStalled(Leader leader, boolean stalled) {
        if (stalled && !leader.stalled) {
            throttle.left(leader);
        }
        moving += (leader.stalled ? 1 : 0) - (stalled ? 1 : 0);
        leader.stalled = stalled;
    }

    /** From now on the leader hears of the first loss, also on the nodes that a question was handed on to. */
    void watch(LocalPass share) {
        if (!share.watched) {
            share.watched = true;
            share.inquiry.forEachHandedTo(
                    life -> links.send(life, SearchKind.WATCH_VALUE, 1).put(share.pass));
            if (share.cut) {
                tellChanged(share);
            }
        }
    }

    void tellChanged(LocalPass share) {
        if (share.leader != null) {
            share.leader.disturb(links.self());
            wake(share);
        } else {
            links.send(PassIds.leader(share.pass), SearchKind.CHANGED_VALUE, 1).put(share.pass);
        }
    }

    /** An exclusion may have swallowed any question or answer, so every pass starts again. */
    void peersChanged() {
        boolean newView = viewVersion != links.membership().version();
        if (newView) {
            viewVersion = links.membership().version();
            view = Arrays.stream(links.membership().view()).asLongStream().sum();
        }
        for (LocalPass share : List.copyOf(shares.values())) {
            if (links.membership().isExcluded(PassIds.leader(share.pass))) {
                close(share, false);
            } else if (newView) {
                tellChanged(share);
            } else if (share.leader != null) {
                share.leader.leads.takeUpDeferred();
                wake(share);
            }
        }
    }

    /** Standings only rise. So if two nodes have the same sum, whatever is news to one will be news to the other. */
    long view() {
        return view;
    }

    /** The caller adds the lives that have handed the question on. */
    Records sendSearch(LocalPass share, long id, long lead, int credit, int handedOn) {
        return links.send(Ids.home(lead), SearchKind.SEARCH_VALUE, 6 + handedOn)
                .put(share.pass)
                .put(id)
                .put(share.cutoff)
                .put(lead)
                .put(credit)
                .put(view);
    }

    SearchTrace trace(LocalPass share) {
        if (share.trace == null) {
            share.trace = new SearchTrace(context, entries);
            lastTrace = share.trace;
        }
        return share.trace;
    }

    List<SearchStep> takeSteps() {
        List<SearchStep> steps = lastTrace == null ? List.of() : lastTrace.steps();
        lastTrace = null;
        return steps;
    }

    Collection<LocalPass> all() {
        return shares.values();
    }

    private boolean dismissIfSettled(int suspect) {
        boolean settled = isSettled(suspect) || verdicts.condemnsNow(suspect);
        if (settled) {
            suspects.dismiss(suspect);
        }
        return settled;
    }

    private LocalPass begin(long cutoff) {
        context.countPass();
        moving++;
        return open(ids.next(links.self()), cutoff);
    }

    private int run(LocalPass share, int budget) {
        Leader leader = share.leader;
        share.ranAtNanos = context.nowNanos();
        int used = 0;
        do {
            used += share.step(budget - used);
            used += leader == null || share.closed ? 0 : leader.advance(Math.max(budget - used, 1));
        } while (used < budget && !share.closed && share.hasWork());
        if (!share.closed && (share.hasWork() || (leader != null && leader.mayAsk()))) {
            wake(share);
        }
        return Math.max(used, 1);
    }

    private void forEachLeader(Consumer<Leader> action) {
        for (LocalPass share : shares.values()) {
            if (share.leader != null) {
                action.accept(share.leader);
            }
        }
    }
}
