package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.PassTable.ASKED;
import static dev.backchain.gc.backlink.PassTable.CHARGE;
import static dev.backchain.gc.backlink.PassTable.EXAMINED;
import static dev.backchain.gc.backlink.PassTable.GONE;
import static dev.backchain.gc.backlink.PassTable.HALF_EXPANDED;
import static dev.backchain.gc.backlink.PassTable.LIVE;
import static dev.backchain.gc.backlink.PassTable.ON_STACK;
import static dev.backchain.gc.backlink.PassTable.VOUCHED;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's share of one pass: the backward search itself, over a marking table and a handle stack. */
final class Share {
    /** Referrers are pushed this many at a time, so that the first may spare a million others. */
    private static final int REFERRERS_AT_ONCE = 16;

    /** Questions for other nodes go out once this many have gathered, so that those nodes work meanwhile. */
    private static final int QUESTIONS_AT_ONCE = 256;

    final long pass;
    final int manner;
    final PassTable table;
    final IntArrayList handleStack = new IntArrayList();

    /** The lives that this node has sent the search to. */
    final IntSet reached = new IntLinkedOpenHashSet(2);

    /** The lives that the leader cannot poll, so that nobody may send the search to them. */
    final IntSet avoided = new IntLinkedOpenHashSet(0);

    @Nullable
    SearchTrace trace;

    /** Whether this node takes no more seeds for now. */
    boolean yielding;

    long sent;
    long received;
    long work;
    long foundLive;

    /** When this node last heard of the pass or worked on it, and when it last worked on it. */
    long activeNanos;

    long workedNanos;

    /** An object that was taken up after this node last answered a poll, having been all but proved dead; or 0. */
    long takenUpLate;

    private final CollectorContext context;
    private final Heap heap;
    private final PeerLinks links;
    private final Suspects suspects;
    private final List<Share> fellows;
    private final long number;
    private final IntArrayList seeds;
    private final IntArrayList newlyLive = new IntArrayList();
    private final IntArrayList heldRemotely = new IntArrayList();
    private final Int2LongMap cursors = new Int2LongOpenHashMap(0);
    private int nextSeed;
    private boolean asking;

    Share(
            long pass,
            PassTable table,
            IntArrayList seeds,
            CollectorContext context,
            Suspects suspects,
            List<Share> fellows) {
        this.fellows = fellows;
        this.manner = Passes.manner(pass);
        this.pass = pass;
        this.table = table;
        this.seeds = seeds;
        this.context = context;
        this.heap = context.heap();
        this.links = context.links();
        this.suspects = suspects;
        this.number = Passes.number(pass);
        this.activeNanos = context.nowNanos();
    }

    boolean isLedHere() {
        return Ids.home(pass) == links.self();
    }

    boolean isSeniorTo(int life) {
        return Passes.isSenior(Ids.home(pass), life);
    }

    /** Whether it leaves no node out. */
    boolean speaksForAll() {
        return avoided.isEmpty() && manner != Passes.LOCAL;
    }

    boolean isIdle() {
        return newlyLive.isEmpty() && handleStack.isEmpty() && heldRemotely.isEmpty() && !hasSeeds();
    }

    boolean hasSeeds() {
        return nextSeed < seeds.size();
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int used = 0;
        for (; used < budget; used++) {
            context.glimpse();
            asking = !heldRemotely.isEmpty() && (asking || heldRemotely.size() >= QUESTIONS_AT_ONCE);
            if (!newlyLive.isEmpty()) {
                spreadLiveness();
            } else if (!handleStack.isEmpty()) {
                used += examine(handleStack.popInt());
            } else if (hasSeeds() && !asking && !yielding) {
                seed(seeds.getInt(nextSeed++));
            } else if (!heldRemotely.isEmpty()) {
                askHolders(heldRemotely.popInt());
            } else {
                break;
            }
        }
        if (used > 0) {
            work += used;
            activeNanos = context.nowNanos();
            workedNanos = activeNanos;
        }
        return used;
    }

    /** Starts from this block, suspect or not. */
    void start(int ref) {
        int entry = table.enter(ref);
        table.set(entry, CHARGE);
        push(entry);
    }

    /** The home of {@code id} wants to hear if this node's proxy is live. With no proxy, its release is on the way. */
    void onSearch(long id) {
        received++;
        int proxy = heap.find(id);
        if (proxy == 0 || !heap.isProxy(proxy)) {
            return;
        }
        int entry = table.enter(proxy);
        if (table.is(entry, LIVE)) {
            tellHome(entry);
        } else {
            table.set(entry, ASKED);
            push(entry);
        }
    }

    void onLive(long id) {
        received++;
        int entry = table.find(heap.find(id));
        if (entry != 0) {
            markLive(entry);
        }
    }

    /** The touch rule: what gains a reference during a pass is live. */
    void touch(int ref) {
        int entry = table.find(ref);
        if (entry != 0 && markLive(entry) && table.is(entry, EXAMINED) && !heap.isProxy(ref)) {
            takenUpLate = heap.id(ref);
        }
    }

    /** The cursor over its referrers is void. Calling it live is safe, and the loss makes it a suspect again. */
    void lost(int ref) {
        int entry = cursors.isEmpty() ? 0 : table.find(ref);
        if (entry != 0 && table.is(entry, HALF_EXPANDED)) {
            markLive(entry);
        }
    }

    void freeing(int ref) {
        int entry = table.find(ref);
        if (entry != 0) {
            table.forget(entry);
        }
    }

    void compacted() {
        cursors.clear();
    }

    /** Hands back every suspect that this share had taken on. */
    void giveBack(boolean requeue) {
        while (hasSeeds()) {
            int ref = seeds.getInt(nextSeed++);
            if (requeue) {
                suspects.putBack(ref);
            } else {
                suspects.remove(ref);
            }
        }
        for (int entry = 1; requeue && entry < table.limit(); entry++) {
            if (table.is(entry, CHARGE | VOUCHED)) {
                suspects.add(table.ref(entry));
            }
        }
    }

    private void seed(int ref) {
        if (!suspects.takeFor(number, ref)) {
            suspects.putBack(ref);
        } else if (!heap.isRooted(ref) && !heap.isDying(ref)) {
            start(ref);
        }
    }

    private void push(int entry) {
        if (!table.is(entry, ON_STACK | EXAMINED | LIVE)) {
            table.set(entry, ON_STACK);
            handleStack.add(entry);
        }
    }

    /** Returns how many referrers it looked at. */
    private int examine(int entry) {
        table.unset(entry, ON_STACK);
        boolean resumed = table.is(entry, HALF_EXPANDED);
        long cursor = resumed ? cursors.getOrDefault(entry, Heap.END) : Heap.END;
        if (resumed) {
            table.unset(entry, HALF_EXPANDED);
            cursors.remove(entry);
        }
        if (table.is(entry, LIVE | GONE) || !(resumed || isWanted(entry))) {
            return 0;
        }
        int ref = table.ref(entry);
        if (!resumed) {
            context.visit();
            table.set(entry, EXAMINED);
            if (!heap.isRooted(ref) && leavesToAnotherPass(ref)) {
                markLive(entry);
                return 0;
            }
            // Another node's pass may as well answer for a suspect, unless it has to leave some node out.
            if ((avoided.isEmpty() || isLedHere()) && suspects.takeFor(number, ref)) {
                table.set(entry, CHARGE);
            }
        }
        if (trace != null) {
            return expandWhole(trace, entry, ref);
        }
        if (heap.isRooted(ref)) {
            markLive(entry);
            return 0;
        }
        return expand(entry, ref, cursor == Heap.END ? heap.firstReferrer(ref) : cursor);
    }

    /** Calling a block live is always safe. If it is dead, that other pass frees it, and what it points to follows. */
    private boolean leavesToAnotherPass(int ref) {
        if (manner == Passes.QUICK && suspects.foundLive.contains(ref)) {
            suspects.putOff(ref);
            return true;
        }
        for (int i = 0; manner <= Passes.QUICK && i < fellows.size(); i++) {
            Share other = fellows.get(i);
            int entry = other.speaksForAll() && other.isSeniorTo(Ids.home(pass)) ? other.table.find(ref) : 0;
            if (other.table.is(entry, EXAMINED) && !other.table.is(entry, LIVE)) {
                other.table.set(entry, VOUCHED);
                return true;
            }
        }
        return false;
    }

    /** An entry that nobody needs is skipped. It stays unexamined, so it is not garbage, and may be pushed again. */
    private boolean isWanted(int entry) {
        if (table.is(entry, CHARGE | ASKED)) {
            return true;
        }
        int dependent;
        while ((dependent = table.peekDependent(entry)) != 0 && table.is(dependent, LIVE | GONE)) {
            table.dropDependent(entry);
        }
        return dependent != 0;
    }

    private int expand(int entry, int ref, long from) {
        int bottom = handleStack.size();
        int seen = 0;
        long cursor = from;
        for (; cursor != Heap.END && seen < REFERRERS_AT_ONCE; cursor = heap.nextReferrer(ref, cursor)) {
            seen++;
            int referrer = heap.referrerAt(cursor);
            if (heap.isRooted(referrer)) {
                markLive(entry);
                return seen;
            }
            if (!dependOn(referrer, entry)) {
                return seen;
            }
        }
        if (cursor == Heap.END) {
            noteHolders(entry, ref);
        } else {
            table.set(entry, HALF_EXPANDED);
            cursors.put(entry, cursor);
            handleStack.add(bottom, entry);
        }
        return seen;
    }

    /** The textbook step, for showing: all referrers at once, oldest first, and a root is found only when popped. */
    private int expandWhole(SearchTrace steps, int entry, int ref) {
        int bottom = handleStack.size();
        if (heap.isRooted(ref)) {
            markLive(entry);
        } else {
            for (int referrer : heap.referrersOldestFirst(ref)) {
                dependOn(referrer, entry);
            }
            noteHolders(entry, ref);
        }
        steps.record(this, heap, ref, bottom);
        return handleStack.size() - bottom;
    }

    /** Returns false when that settles it. */
    private boolean dependOn(int referrer, int entry) {
        int referrerEntry = table.enter(referrer);
        if (table.is(referrerEntry, LIVE)) {
            markLive(entry);
            return false;
        }
        table.addDependent(referrerEntry, entry);
        push(referrerEntry);
        return true;
    }

    private void noteHolders(int entry, int ref) {
        if (heap.remoteBacklinks().first(ref) != 0) {
            heldRemotely.add(entry);
        }
    }

    private void askHolders(int entry) {
        if (table.is(entry, LIVE | GONE)) {
            return;
        }
        int ref = table.ref(entry);
        if (manner == Passes.LOCAL) {
            suspects.putOff(ref);
            markLive(entry);
            return;
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            if (!canAsk(remote.holder(link)) && context.keeps(BacklinkPlan.SILENCE)) {
                if (links.isSilent(remote.holder(link))) {
                    suspects.park(ref);
                }
                markLive(entry);
                return;
            }
        }
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            int holder = remote.holder(link);
            if (canAsk(holder)) {
                if (reached.add(holder) && !avoided.isEmpty()) {
                    links.send(holder, SearchKind.AVOID_VALUE, 1 + avoided.size())
                            .put(pass)
                            .putAll(avoided.toIntArray());
                }
                send(holder, SearchKind.SEARCH_VALUE, heap.id(ref));
            }
        }
    }

    /** An excluded holder counts as a root until the barrier drops its backlink, which makes a new suspect. */
    private boolean canAsk(int holder) {
        return !links.membership().isExcluded(holder) && !links.isSilent(holder) && !avoided.contains(holder);
    }

    private boolean markLive(int entry) {
        if (table.is(entry, LIVE | GONE)) {
            return false;
        }
        table.set(entry, LIVE);
        foundLive++;
        newlyLive.add(entry);
        if (table.is(entry, ASKED)) {
            tellHome(entry);
        }
        return true;
    }

    private void spreadLiveness() {
        int entry = newlyLive.topInt();
        int dependent = table.peekDependent(entry);
        if (dependent == 0) {
            newlyLive.popInt();
        } else {
            table.dropDependent(entry);
            markLive(dependent);
        }
    }

    private void tellHome(int entry) {
        long id = heap.id(table.ref(entry));
        send(Ids.home(id), SearchKind.LIVE_VALUE, id);
    }

    private void send(int life, int kind, long id) {
        if (trace != null) {
            links.send(life, SearchKind.TRACE_VALUE, 2).put(pass).put(trace.lastNumber());
        }
        links.send(life, kind, 2).put(pass).put(id);
        sent++;
    }
}
