package dev.backchain.gc.backlink;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Reclaimer;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.SearchKind;
import dev.backchain.protocol.wire.SearchStep;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns changes to the heap into suspects and touches, starts and ends passes, and takes part in those of others. */
final class BacklinkCollector implements Collector {
    private static final int SHOWN_PER_TABLE = 1000;

    /** A guest gives up on a pass after this many of its leader's deadlines with no word of it. */
    private static final int GUEST_PATIENCE = 3;

    /** How long after a senior leader's last work here this node holds back its own seeds, and for how long at most. */
    private static final long YIELD_NANOS = 10_000_000;

    private static final long LONGEST_YIELD_NANOS = 1_000_000_000;

    private record Request(long id, Consumer<Status> done) {}

    private final CollectorContext context;
    private final Heap heap;
    private final PeerLinks links;
    private final Reclaimer reclaimer;
    private final Suspects suspects;
    private final Shares shares;
    private final Schedule schedule;
    private final boolean touching;
    private final ArrayDeque<Request> requests = new ArrayDeque<>(0);
    private @Nullable Leader leader;
    private @Nullable Share local;
    private long mutationsAtLocal;
    private @Nullable Request shown;
    private @Nullable SearchTrace lastTrace;
    private long ledSinceNanos;
    private int turn;

    BacklinkCollector(CollectorContext context) {
        this.context = context;
        this.heap = context.heap();
        this.links = context.links();
        this.reclaimer = new Reclaimer(context);
        this.suspects = new Suspects(heap);
        this.shares = new Shares(context, suspects);
        this.schedule = new Schedule(context, suspects);
        this.touching = context.keeps(BacklinkPlan.TOUCH);
    }

    @Override
    public void gained(int ref) {
        if (shares.isEmpty() || !touching) {
            return;
        }
        for (int i = 0; i < shares.open.size(); i++) {
            shares.open.get(i).touch(ref);
        }
        for (int i = 0; i < shares.verdicts.size(); i++) {
            shares.verdicts.get(i).touch(ref);
        }
    }

    @Override
    public void lost(int ref) {
        for (int i = 0; i < shares.open.size(); i++) {
            shares.open.get(i).lost(ref);
        }
        if (!heap.isRooted(ref) && !reclaimer.claim(ref)) {
            suspects.add(ref);
        }
    }

    @Override
    public void freeing(int ref) {
        suspects.remove(ref);
        suspects.foundLive.remove(ref);
        for (int i = 0; i < shares.open.size(); i++) {
            shares.open.get(i).freeing(ref);
        }
        for (int i = 0; i < shares.verdicts.size(); i++) {
            shares.verdicts.get(i).share.freeing(ref);
        }
    }

    @Override
    public void compacted() {
        shares.open.forEach(Share::compacted);
    }

    @Override
    public boolean step(int budget) {
        schedule.watch();
        int used = reclaimer.step(budget);
        // A search gets a part of each step, or a program that makes garbage all the time would starve it.
        used += shares.stepVerdicts(Math.max(budget - used, 1 + budget / 4));
        if (leader == null) {
            startPassIfDue();
        }
        int searchLimit = Math.max(budget, used + 1 + budget / 4);
        if (leader != null) {
            leader.share.yielding = context.nowNanos() < yieldUntilNanos();
        }
        turn = shares.open.isEmpty() ? 0 : (turn + 1) % shares.open.size();
        for (int i = 0; i < shares.open.size(); i++) {
            used += shares.open.get((turn + i) % shares.open.size()).step(searchLimit - used);
        }
        if (local != null && local.isIdle()) {
            local.takenUpLate = 0;
            shares.conclude(local);
            local = null;
            used++;
        }
        boolean ended = leader != null && lead(leader);
        return giveUpOnForgottenPasses() || ended || used > 0;
    }

    @Override
    public boolean isQuiet() {
        return reclaimer.isIdle() && shares.isEmpty() && requests.isEmpty() && !schedule.wantsPass();
    }

    @Override
    public long wakeAtNanos() {
        long wakeAtNanos;
        if (local != null) {
            wakeAtNanos = 0;
        } else if (leader != null) {
            wakeAtNanos = Math.min(leader.wakeAtNanos(), leader.share.yielding ? yieldUntilNanos() : Long.MAX_VALUE);
        } else {
            wakeAtNanos = schedule.dueAtNanos();
        }
        for (int i = 0; i < shares.open.size(); i++) {
            wakeAtNanos = Math.min(wakeAtNanos, giveUpAtNanos(shares.open.get(i)));
        }
        return wakeAtNanos;
    }

    @Override
    public void hurry() {
        if (!schedule.wantsPass()) {
            return;
        }
        schedule.hurry();
        boolean waitsForOthers = leader != null && !leader.reached.isEmpty();
        if (waitsForOthers && local == null && suspects.hasNews() && mutationsAtLocal != context.mutations()) {
            mutationsAtLocal = context.mutations();
            local = begin(Passes.LOCAL, suspects.takeQueue(Passes.LOCAL));
        }
    }

    @Override
    public void search(int ref, Consumer<Status> done) {
        requests.add(new Request(heap.id(ref), done));
    }

    @Override
    public void receive(int from, RecordReader record) {
        long pass = record.word(0);
        switch (record.kind()) {
            case SearchKind.POLL_VALUE -> answerPoll(from, pass);
            case SearchKind.POLLED_VALUE -> {
                if (leader != null && leader.share.pass == pass) {
                    leader.onPolled(from, record);
                }
            }
            case SearchKind.VERDICT_VALUE, SearchKind.ABANDON_VALUE -> onEnd(pass, record.kind());
            default -> {
                Share share = shares.join(pass);
                if (share != null) {
                    onSearchMessage(share, record);
                }
            }
        }
    }

    @Override
    public void peersChanged() {
        suspects.unparkAll();
    }

    @Override
    public long tableEntries() {
        return shares.tableEntries();
    }

    @Override
    public List<MarkingTable> tables() {
        return shares.open.stream()
                .map(share -> SearchTrace.describe(share, heap, SHOWN_PER_TABLE))
                .toList();
    }

    @Override
    public List<SearchStep> takeSteps() {
        List<SearchStep> steps = lastTrace == null ? List.of() : lastTrace.steps();
        lastTrace = null;
        return steps;
    }

    private void startPassIfDue() {
        shown = requests.poll();
        if (shown != null) {
            Share share = startPass(Passes.INSISTENT, new IntArrayList(0));
            trace(share);
            int ref = heap.find(shown.id);
            if (ref != 0) {
                share.start(ref);
            }
        } else if (context.nowNanos() >= schedule.dueAtNanos()) {
            startPass(schedule.manner(), suspects.takeQueue(schedule.manner()));
        }
    }

    private Share begin(int manner, IntArrayList seeds) {
        context.countPass();
        return shares.begin(Passes.id(suspects.nextPassNumber(), manner, links.self()), seeds);
    }

    private Share startPass(int manner, IntArrayList seeds) {
        Share share = begin(manner, seeds);
        share.avoided.addAll(IntArrayList.wrap(links.silentLives()));
        leader = new Leader(share, context);
        ledSinceNanos = context.nowNanos();
        return share;
    }

    /**
     * Nodes that share a large dead structure would each search all of it. So while the pass of a senior node is at
     * work here, taking over suspects as it meets them, this node takes no more seeds.
     */
    private long yieldUntilNanos() {
        long untilNanos = 0;
        for (int i = 0; i < shares.open.size(); i++) {
            Share share = shares.open.get(i);
            if (share.isSeniorTo(links.self()) && share.speaksForAll()) {
                untilNanos = Math.max(untilNanos, share.workedNanos + YIELD_NANOS);
            }
        }
        return Math.min(untilNanos, ledSinceNanos + LONGEST_YIELD_NANOS);
    }

    /** Returns whether the pass is over. */
    private boolean lead(Leader led) {
        Leader.Outcome outcome = led.step();
        if (outcome == Leader.Outcome.RUNNING) {
            return false;
        }
        leader = null;
        led.share.takenUpLate = 0;
        schedule.ended(led.share.manner, led.foundLive());
        boolean ended = outcome == Leader.Outcome.ENDED;
        end(led.share, ended ? SearchKind.VERDICT_VALUE : SearchKind.ABANDON_VALUE, led.reached);
        if (shown != null) {
            shown.done.accept(ended ? Status.OK : Status.UNREACHABLE);
            shown = null;
        }
        return true;
    }

    private void onEnd(long pass, int kind) {
        Share share = shares.find(pass);
        if (share == null) {
            shares.remember(pass);
        } else if (!share.isLedHere()) {
            // The leader of an abandoned pass may not know all the nodes that it reached.
            end(share, kind, kind == SearchKind.ABANDON_VALUE ? share.reached : IntSet.of());
        }
    }

    private void end(Share share, int kind, IntSet toTell) {
        toTell.forEach(life -> links.send(life, kind, 1).put(share.pass));
        if (kind == SearchKind.VERDICT_VALUE) {
            shares.conclude(share);
        } else {
            shares.abandon(share);
        }
    }

    private void onSearchMessage(Share share, RecordReader record) {
        switch (record.kind()) {
            case SearchKind.SEARCH_VALUE -> share.onSearch(record.word(1));
            case SearchKind.LIVE_VALUE -> share.onLive(record.word(1));
            case SearchKind.TRACE_VALUE -> trace(share).witness(record.word(1));
            case SearchKind.AVOID_VALUE -> {
                for (int i = 1; i < record.count(); i++) {
                    share.avoided.add(links.membership().learn(record.number(i)));
                }
            }
            default -> throw record.unknownKind();
        }
    }

    private SearchTrace trace(Share share) {
        if (share.trace == null) {
            share.trace = new SearchTrace();
            lastTrace = share.trace;
        }
        return share.trace;
    }

    private void answerPoll(int from, long pass) {
        Share share = shares.join(pass);
        if (share == null) {
            links.send(from, SearchKind.POLLED_VALUE, 2).put(pass).put(Leader.GIVEN_UP);
            return;
        }
        share.takenUpLate = 0;
        links.send(from, SearchKind.POLLED_VALUE, 6 + share.reached.size())
                .put(pass)
                .put(share.isIdle() ? Leader.IDLE : Leader.BUSY)
                .put(share.sent)
                .put(share.received)
                .put(share.work)
                .put(share.foundLive)
                .putAll(share.reached.toIntArray());
    }

    /** A guest may have taken over suspects for a leader that has since died, and must not sit on them. */
    private boolean giveUpOnForgottenPasses() {
        for (int i = 0; i < shares.open.size(); i++) {
            if (context.nowNanos() >= giveUpAtNanos(shares.open.get(i))) {
                shares.abandon(shares.open.get(i));
                return true;
            }
        }
        return false;
    }

    private long giveUpAtNanos(Share share) {
        if (share.isLedHere()) {
            return Long.MAX_VALUE;
        }
        boolean leaderless = links.membership().isExcluded(Ids.home(share.pass));
        return leaderless ? 0 : share.activeNanos + GUEST_PATIENCE * Leader.deadlineNanos(context);
    }
}
