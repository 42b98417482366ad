package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Supports a suspect by raising its rank above that of a referrer, along with the few blocks that only it supports.
 * That settles a block that has moved further from the roots, whose search would have to walk the whole distance.
 *
 * <p>A proxy that rises must tell its home, whose object may then have to rise too. Round a dead cycle that would never
 * end. So a rise may cross between nodes only {@link #MAX_HOPS} times, counted from the loss that caused it.
 */
final class RankRaiser {
    static final int MAX_HOPS = 8;

    /** Sent in place of the hops left when a rank was reset. The low blocks that lose their support are reset too. */
    static final int RESET = MAX_HOPS + 1;

    private static final long RESET_BELOW = 1L << 40;
    private static final long SPREAD_RESET_BELOW = 1L << 59;
    private static final int MAX_BLOCKS_IN_CHEAP_RISE = 2;
    private static final int MIN_BLOCK_LIMIT = 16;
    private static final int MAX_BLOCK_LIMIT = 256;
    private static final int MAX_SLOTS = 256;
    private static final int MAX_REFERRERS_TRIED = 4;

    private final CollectorContext context;
    private final Heap heap;
    private final Ranks ranks;
    private final Suspects suspects;

    // The blocks of the rise that is being tried, with their former ranks and their distances from the suspect.
    private final IntArrayList raised = new IntArrayList();
    private final LongArrayList formerValues = new LongArrayList();
    private final IntArrayList levels = new IntArrayList();
    private int proxies;
    private long formerRank;

    // The floor is the rank to rise above. The base is the referrer that has it, or 0 if that is on another node.
    private int base;
    private int baseSlot;
    private long floor;
    private boolean baseDependsOnSuspect;

    RankRaiser(CollectorContext context, Ranks ranks, Suspects suspects) {
        this.context = context;
        this.heap = context.heap();
        this.ranks = ranks;
        this.suspects = suspects;
    }

    /** Tries a small rise that needs no message. Changes nothing if it returns false. */
    boolean raiseAboveReferrer(int suspect) {
        floor = ranks.rankOf(suspect) - 1;
        for (int tried = 0; tried < MAX_REFERRERS_TRIED && findNextFloor(suspect); tried++) {
            if (tried == 0) {
                context.visit();
            }
            if (tryRaise(suspect, MAX_BLOCKS_IN_CHEAP_RISE, 0)) {
                commit(0);
                if (base != 0) {
                    ranks.rememberSupport(suspect, base, baseSlot);
                }
                return true;
            }
            if (!baseDependsOnSuspect) {
                // A higher floor would only take more blocks along.
                return false;
            }
        }
        return false;
    }

    /**
     * Raises a block above this rank, whether or not that supports it, at a cost of about so many visits. Returns the
     * hops that the block has left, or -1 if nothing has changed.
     */
    int raiseAbove(int ref, long rank, long visits, int hopsLeft) {
        floor = rank;
        base = 0;
        context.visit();
        int maxBlocks = (int) Math.min(Math.max(visits, MIN_BLOCK_LIMIT), MAX_BLOCK_LIMIT);
        return rank >= ranks.rankOf(ref) && tryRaise(ref, maxBlocks, hopsLeft) ? commit(hopsLeft) : -1;
    }

    /** A proxy for this object has risen to this rank. */
    void onProxyRisen(int ref, long rank, int hopsLeft) {
        if (hopsLeft == RESET || (!ranks.isSupported(ref) && raiseAbove(ref, rank, 0, hopsLeft) < 0)) {
            ranks.suspectIfUnsupported(ref, hopsLeft);
        }
    }

    /** A suspect with no room left below its rank goes back to its initial rank. Returns whether it did. */
    boolean resetIfTooLow(int suspect, int hopsLeft) {
        if (ranks.rankOf(suspect) >= (hopsLeft == RESET ? SPREAD_RESET_BELOW : RESET_BELOW)) {
            return false;
        }
        context.visit();
        ranks.setRank(suspect, LivenessHints.NONE);
        if (heap.isProxy(suspect)) {
            tellHome(suspect, RESET);
        }
        for (int i = 0; i < heap.slots(suspect); i++) {
            if (heap.slot(suspect, i) != 0) {
                ranks.suspectIfUnsupported(heap.slot(suspect, i), RESET);
            }
        }
        return true;
    }

    /** Moves the floor to the lowest referrer above it. Returns false if there is none. */
    private boolean findNextFloor(int suspect) {
        long last = floor;
        floor = Ranks.UNRANKED;
        long cursor = heap.firstReferrer(suspect);
        for (int seen = 0; cursor != Heap.END && seen < Ranks.REFERRERS_CHECKED; seen++) {
            int referrer = heap.referrerAt(cursor);
            long rank = ranks.rankOf(referrer);
            if (rank > last && rank < floor && referrer != suspect && !heap.isDying(referrer)) {
                floor = rank;
                base = referrer;
                baseSlot = heap.slotAt(cursor);
            }
            cursor = heap.nextReferrer(suspect, cursor);
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(suspect); backlink != 0; backlink = remote.next(backlink)) {
            if (ranks.rankOfBacklink(backlink) > last && ranks.rankOfBacklink(backlink) < floor) {
                floor = ranks.rankOfBacklink(backlink);
                base = 0;
            }
        }
        return floor != Ranks.UNRANKED;
    }

    private boolean tryRaise(int suspect, int maxBlocks, int hopsLeft) {
        if (floor >= Ranks.UNRANKED - MAX_BLOCK_LIMIT - 1) {
            baseDependsOnSuspect = false;
            return false;
        }
        raised.clear();
        formerValues.clear();
        levels.clear();
        proxies = 0;
        baseDependsOnSuspect = false;
        formerRank = ranks.rankOf(suspect);
        raise(suspect, 0);
        boolean works = true;
        for (int i = 0; works && i < raised.size(); i++) {
            works = proxies <= hopsLeft && raiseTargets(raised.getInt(i), levels.getInt(i), maxBlocks);
        }
        for (int i = raised.size() - 1; !works && i >= 0; i--) {
            ranks.setRank(raised.getInt(i), formerValues.getLong(i));
        }
        return works;
    }

    private boolean raiseTargets(int ref, int level, int maxBlocks) {
        if (level > 0) {
            context.visit();
        }
        int slots = heap.slots(ref);
        for (int i = 0; i < slots && slots <= MAX_SLOTS; i++) {
            int target = heap.slot(ref, i);
            // A target that is already raised is supported by a block of a lower level, or by the base.
            if (target != 0
                    && ranks.rankOf(target) <= ranks.rankOf(ref)
                    && !suspects.contains(target)
                    && !ranks.isSupported(target)
                    && !raised.contains(target)) {
                if (target == base || exceedsLimit(target, maxBlocks)) {
                    baseDependsOnSuspect = target == base;
                    return false;
                }
                raise(target, level + 1);
            }
        }
        return slots <= MAX_SLOTS;
    }

    /**
     * Blocks with their initial ranks support each other only by chance and in short chains, so more of them may rise.
     */
    private boolean exceedsLimit(int next, int maxBlocks) {
        return raised.size()
                >= (suspects.value(next) == LivenessHints.NONE ? Math.max(maxBlocks, MIN_BLOCK_LIMIT) : maxBlocks);
    }

    private void raise(int ref, int level) {
        raised.add(ref);
        formerValues.add(suspects.value(ref));
        levels.add(level);
        proxies += heap.isProxy(ref) ? 1 : 0;
        ranks.setRank(ref, floor + 1 + level);
    }

    /**
     * Spreads the raised blocks, whose ranks are consecutive so far, over the room below their targets. The proxies
     * among them share the hops that are left. Returns the share of each.
     */
    private int commit(int hopsLeft) {
        long step = Math.min(ranks.gap(), (Ranks.UNRANKED - floor) / (raised.size() + 1));
        for (int i = 0; i < raised.size(); i++) {
            int ref = raised.getInt(i);
            // This node cannot see the ranks beyond a proxy, so it takes no more room than there was before.
            if (heap.isProxy(ref)) {
                step = Math.min(step, Math.max(1, (formerValues.getLong(i) - formerRank) / (levels.getInt(i) + 1)));
            }
            for (int slot = 0; slot < heap.slots(ref); slot++) {
                int target = heap.slot(ref, slot);
                if (target != 0 && ranks.rankOf(target) > ranks.rankOf(ref) && !raised.contains(target)) {
                    step = Math.min(step, (ranks.rankOf(target) - floor) / (levels.getInt(i) + 2));
                }
            }
        }
        for (int i = 0; i < raised.size(); i++) {
            int ref = raised.getInt(i);
            ranks.setRank(ref, floor + step * (1 + levels.getInt(i)));
            if (heap.isProxy(ref)) {
                tellHome(ref, hopsLeft / proxies - 1);
            }
        }
        return proxies == 0 ? hopsLeft : hopsLeft / proxies - 1;
    }

    private void tellHome(int proxy, int hopsLeft) {
        long id = heap.id(proxy);
        context.links().send(Ids.home(id), new SearchMessage.Risen(id, ranks.rankOf(proxy), hopsLeft));
    }
}
