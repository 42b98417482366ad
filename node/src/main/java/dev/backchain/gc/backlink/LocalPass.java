package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Changed;
import dev.backchain.gc.backlink.SearchMessage.Search;
import dev.backchain.gc.backlink.SearchMessage.Watch;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in one pass. It holds the state and the marking table, hears of changes to the blocks in that table,
 * and runs the {@link LocalSearch}. On the node that started the pass it also runs the {@link Leader}.
 */
final class LocalPass {
    /** Ordinary steps need searches of this size, so only longer ones count as waste and delay the next batch. */
    private static final int FREE_VISITS = 16;

    private enum State {
        /** It examines blocks whenever a question is open. */
        SEARCHING,
        /** A search has met a sign of life, and a {@link PathRenumbering} is crossing this node. */
        RENUMBERING,
        /** It searches no more. The table stays, because a renumbering may still come by. */
        STOPPED,
        /** The pass is over here, and has proved nothing. */
        DROPPED,
        /** The pass is over, and all that is in the table is garbage. */
        CONDEMNED;

        boolean isOpen() {
            return this != DROPPED && this != CONDEMNED;
        }

        boolean mayBecome(State next) {
            return isOpen() && next != SEARCHING && next != this;
        }
    }

    /** A stalled leader wants to hear of the first reference that any entry has lost, and only of the first. */
    private enum LossWatch {
        OFF,
        OFF_AFTER_LOSS,
        ON,
        REPORTED
    }

    private final BacklinkContext context;
    private final Passes passes;
    private final long id;
    private final long cutoff;
    private final MarkingTables.Table<LocalPass> table;
    private final SearchRequest request;
    private final LocalSearch search;
    private @Nullable Leader leader;
    private @Nullable PathRenumbering renumbering;
    private State state = State.SEARCHING;
    private LossWatch lossWatch = LossWatch.OFF;

    private boolean waitsForAnother;

    private final List<LocalPass> waiters = new ArrayList<>(0);
    /** The entries that were weakly linked when they were made. A link that comes later is a touch. */
    private @Nullable IntList weakEntries;

    private long visits;
    private boolean touched;
    private long touchedObjectId;
    private boolean enqueued;
    private long lastRunNanos;

    LocalPass(
            BacklinkContext context, Passes passes, long id, long cutoff, Function<LocalPass, LocalSearch> newSearch) {
        this.context = context;
        this.passes = passes;
        this.id = id;
        this.cutoff = cutoff;
        this.lastRunNanos = context.node().nowNanos();
        this.table = new MarkingTables.Table<>(this);
        this.request = new SearchRequest(this);
        this.search = newSearch.apply(this);
    }

    BacklinkContext context() {
        return context;
    }

    long id() {
        return id;
    }

    /** See {@link LivenessHints#cutoff}. */
    long cutoff() {
        return cutoff;
    }

    long view() {
        return context.node().view();
    }

    MarkingTables.Table<LocalPass> table() {
        return table;
    }

    SearchRequest request() {
        return request;
    }

    LocalSearch search() {
        return search;
    }

    /** Null unless this node leads the pass. */
    @Nullable
    Leader leader() {
        return leader;
    }

    /** The last one that has come to this node. */
    @Nullable
    PathRenumbering renumbering() {
        return renumbering;
    }

    long lastRunNanos() {
        return lastRunNanos;
    }

    boolean isOpen() {
        return state.isOpen();
    }

    boolean isSearching() {
        return state == State.SEARCHING;
    }

    boolean isRenumbering() {
        return state == State.RENUMBERING;
    }

    boolean isCondemned() {
        return state == State.CONDEMNED;
    }

    /** Whether an entry has gained a reference, after which the pass can prove nothing dead. */
    boolean isTouched() {
        return touched;
    }

    boolean isWatched() {
        return lossWatch == LossWatch.ON || lossWatch == LossWatch.REPORTED;
    }

    void setLeader(Leader leader) {
        assert this.leader == null && PassIds.leader(id) == context.node().self();
        this.leader = leader;
    }

    void noteIfWeaklyLinked(int entry, int ref) {
        if (context.node().weakGuard().isLinked(ref)) {
            weakEntries = weakEntries != null ? weakEntries : new IntArrayList(2);
            weakEntries.add(entry);
        }
    }

    boolean hasWeakLinks() {
        return weakEntries != null;
    }

    /** This node vouches for its entries from now on. Returns whether any has a weak link, which is then frozen. */
    boolean freeze() {
        boolean hasFrozen = false;
        for (int i = 0; weakEntries != null && i < weakEntries.size(); i++) {
            hasFrozen |= context.node().weakGuard().freeze(id, context.tables().ref(weakEntries.getInt(i)));
        }
        return hasFrozen;
    }

    void renumber(PathRenumbering path) {
        moveTo(State.RENUMBERING);
        renumbering = path;
    }

    void stop() {
        moveTo(State.STOPPED);
    }

    /** Whether it searches no further until a pass that it has met is over. */
    boolean isWaiting() {
        return waitsForAnother && isSearching();
    }

    /**
     * Two searches have entered the same block, so from there on they would do the same work. The one from the higher suspect
     * waits, because the other may free or support that suspect. A pass that has stalled neither waits nor is waited for, so a
     * wait ends at its leader's timeout at the latest.
     */
    void meet(LocalPass other) {
        boolean isHigher = cutoff != other.cutoff ? cutoff > other.cutoff : id > other.id;
        LocalPass higher = isHigher ? this : other;
        LocalPass lower = isHigher ? other : this;
        boolean mayWait = !higher.waitsForAnother && higher.isSearching() && higher.search instanceof SuspectSearch;
        if (mayWait && lower.isOpen() && !isWatched() && !other.isWatched()) {
            higher.waitsForAnother = true;
            lower.waiters.add(higher);
        }
    }

    void close(boolean garbage) {
        moveTo(garbage ? State.CONDEMNED : State.DROPPED);
        passes.remove(this);
        context.node().weakGuard().thaw(id);
        releaseWaiters();
        context.pacer().addWaste(garbage ? Math.min(0, FREE_VISITS - visits) : 0);
        search.onClosed(garbage);
        if (leader != null) {
            leader.onClosed();
        }
        if (garbage && touchedObjectId != 0) {
            context.node().revived(touchedObjectId);
        }
        context.cleanup().add(this);
    }

    void onGained(int entry, int ref) {
        Heap heap = context.heap();
        touched = true;
        if (isOpen()) {
            search.onTouched(entry);
        }

        if (!heap.isProxy(ref)) {
            touchedObjectId = heap.id(ref);
            // Garbage cannot gain a reference, except when a faulty trace file names it.
            if (isCondemned()) {
                context.node().revived(touchedObjectId);
                context.tables().detach(entry);
            }
        }
    }

    void onLost() {
        if (lossWatch == LossWatch.ON && isOpen()) {
            reportChange();
        }
        lossWatch = isWatched() ? LossWatch.REPORTED : LossWatch.OFF_AFTER_LOSS;
    }

    /** The leader has nothing left to do once its suspect is freed. */
    void onFreeing(int entry) {
        if (leader != null && entry == table.first() && isOpen()) {
            wake();
        }
    }

    /**
     * Starts to watch for a loss, also on the nodes that a question was forwarded to, which the leader may not know of.
     */
    void watchForLoss() {
        if (isWatched()) {
            return;
        }
        lossWatch = lossWatch == LossWatch.OFF ? LossWatch.ON : LossWatch.REPORTED;
        releaseWaiters();
        if (waitsForAnother) {
            stopWaiting();
        }
        request.forEachForwardedTo(life -> context.links().send(life, new Watch(id)));
        if (lossWatch == LossWatch.REPORTED) {
            reportChange();
        }
    }

    /** Tells the leader that what the pass has seen no longer holds, so that it has to start again. */
    void reportChange() {
        if (leader != null) {
            leader.onChanged(context.node().self());
            wake();
        } else {
            context.links().send(PassIds.leader(id), new Changed(id));
        }
    }

    /** The questions must all be for the same node. */
    void sendSearch(List<Question> questions, int visitLimit, IntList forwarders) {
        context.links()
                .send(questions.get(0).life(), new Search(id, cutoff, questions, visitLimit, view(), forwarders));
    }

    void checkTimeout() {
        if (leader != null) {
            leader.checkTimeout();
        }
    }

    /** Asks for a turn to {@link #run}. */
    void wake() {
        if (!enqueued) {
            enqueued = true;
            passes.enqueue(this);
        }
    }

    /** Returns how much of the budget it used. */
    int run(int budget) {
        enqueued = false;
        lastRunNanos = context.node().nowNanos();
        int used = 0;
        do {
            used += work(budget - used);
            used += leader != null && isOpen() && !leader.isClearing() ? leader.advance(Math.max(budget - used, 1)) : 0;
        } while (used < budget && hasWork());
        if (hasWork() || (isOpen() && leader != null && leader.mayAsk())) {
            wake();
        }
        return Math.max(used, 1);
    }

    private boolean hasWork() {
        return isRenumbering() || (isOpen() && request.isOpen() && !isWaiting());
    }

    private int work(int budget) {
        int used = 0;
        for (; used < budget && hasWork(); used++) {
            context.node().showProgress();
            if (isRenumbering() && renumbering != null) {
                renumbering.step();
            } else if (isSearching() && search.hasUnexamined() && request.tryUseVisit()) {
                context.pacer().addWaste(++visits > FREE_VISITS ? 1 : 0);
                used += search.examineNext();
                request.answerInPartIfLong();
            } else {
                request.answer();
            }
        }
        return used;
    }

    private void releaseWaiters() {
        waiters.forEach(LocalPass::stopWaiting);
        waiters.clear();
    }

    private void stopWaiting() {
        waitsForAnother = false;
        wake();
    }

    private void moveTo(State next) {
        assert state.mayBecome(next) : "a pass cannot go from " + state + " to " + next;
        state = next;
    }
}
