package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Supports a suspect by raising it above one of its referrers, along with the few blocks that rest on it alone. That
 * settles what has moved further from the roots, where a search would have to walk the whole distance.
 *
 * <p>A proxy that rises must tell its home, whose object may then have to rise too. Round a dead cycle that would never
 * end, so each such message uses up <em>fuel</em>, of which only a loss gives more.
 */
final class RankRaiser {
    static final int FULL_TANK = 8;

    /** In place of fuel: ranks have run out below, and all that are low start again. */
    static final int AFRESH = FULL_TANK + 1;

    private static final long EXHAUSTED_BELOW = 1L << 40;
    private static final long LOW_BELOW = 1L << 59;
    private static final int FEW_BLOCKS = 2;
    private static final int MORE_BLOCKS = 16;
    private static final int MOST_BLOCKS = 256;
    private static final int MOST_SLOTS = 256;
    private static final int MOST_FLOORS = 4;

    private final CollectorContext context;
    private final Heap heap;
    private final Ranks ranks;
    private final Suspects suspects;

    // The blocks of one trial, with their former ranks and their distances from the suspect.
    private final IntArrayList raised = new IntArrayList();
    private final LongArrayList former = new LongArrayList();
    private final IntArrayList levels = new IntArrayList();
    private int proxies;
    private long formerRank;

    // The referrer to rise above, if it is on this node, and its rank.
    private int base;
    private int baseSlot;
    private long floor;
    private boolean baseRestsOnIt;

    RankRaiser(CollectorContext context, Ranks ranks, Suspects suspects) {
        this.context = context;
        this.heap = context.heap();
        this.ranks = ranks;
        this.suspects = suspects;
    }

    /** The cheap rise, above a referrer and with no message. Changes nothing if it returns false. */
    boolean attempt(int suspect) {
        floor = ranks.of(suspect) - 1;
        for (int tried = 0; tried < MOST_FLOORS && findNextFloor(suspect); tried++) {
            if (tried == 0) {
                context.visit();
            }
            if (trial(suspect, FEW_BLOCKS, 0)) {
                commit(0);
                if (base != 0) {
                    ranks.cameBy(suspect, base, baseSlot);
                }
                return true;
            }
            if (!baseRestsOnIt) {
                // A higher floor would only take more blocks along.
                return false;
            }
        }
        return false;
    }

    /**
     * Raises a block above this rank, whether or not that supports it, for about so many visits. Returns the share of
     * the fuel that is left for it, or -1 if nothing has changed.
     */
    int lift(int ref, long rank, long visits, int fuel) {
        floor = rank;
        base = 0;
        context.visit();
        int mostBlocks = (int) Math.min(Math.max(visits, MORE_BLOCKS), MOST_BLOCKS);
        return rank >= ranks.of(ref) && trial(ref, mostBlocks, fuel) ? commit(fuel) : -1;
    }

    /** A proxy for this object has risen to this rank. */
    void follow(int ref, long rank, int fuel) {
        if (fuel == AFRESH || (!ranks.isSupported(ref) && lift(ref, rank, 0, fuel) < 0)) {
            ranks.check(ref, fuel);
        }
    }

    /** A suspect that has no room below it goes back to its rank at birth. So does all that this leaves unsupported. */
    boolean startsAfresh(int suspect, int fuel) {
        if (ranks.of(suspect) >= (fuel == AFRESH ? LOW_BELOW : EXHAUSTED_BELOW)) {
            return false;
        }
        context.visit();
        ranks.set(suspect, LivenessHints.NONE);
        if (heap.isProxy(suspect)) {
            tellHome(suspect, AFRESH);
        }
        for (int i = 0; i < heap.slots(suspect); i++) {
            if (heap.slot(suspect, i) != 0) {
                ranks.check(heap.slot(suspect, i), AFRESH);
            }
        }
        return true;
    }

    /** The lowest referrer that is above the last one tried. */
    private boolean findNextFloor(int suspect) {
        long last = floor;
        floor = Ranks.UNRANKED;
        long cursor = heap.firstReferrer(suspect);
        for (int seen = 0; cursor != Heap.END && seen < Ranks.GLANCED_REFERRERS; seen++) {
            int referrer = heap.referrerAt(cursor);
            long rank = ranks.of(referrer);
            if (rank > last && rank < floor && referrer != suspect && !heap.isDying(referrer)) {
                floor = rank;
                base = referrer;
                baseSlot = heap.slotAt(cursor);
            }
            cursor = heap.nextReferrer(suspect, cursor);
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(suspect); backlink != 0; backlink = remote.next(backlink)) {
            if (ranks.ofBacklink(backlink) > last && ranks.ofBacklink(backlink) < floor) {
                floor = ranks.ofBacklink(backlink);
                base = 0;
            }
        }
        return floor != Ranks.UNRANKED;
    }

    private boolean trial(int suspect, int mostBlocks, int fuel) {
        if (floor >= Ranks.UNRANKED - MOST_BLOCKS - 1) {
            baseRestsOnIt = false;
            return false;
        }
        raised.clear();
        former.clear();
        levels.clear();
        proxies = 0;
        baseRestsOnIt = false;
        formerRank = ranks.of(suspect);
        raise(suspect, 0);
        boolean works = true;
        for (int i = 0; works && i < raised.size(); i++) {
            works = proxies <= fuel && raiseTargets(raised.getInt(i), levels.getInt(i), mostBlocks);
        }
        for (int i = raised.size() - 1; !works && i >= 0; i--) {
            ranks.set(raised.getInt(i), former.getLong(i));
        }
        return works;
    }

    private boolean raiseTargets(int ref, int level, int mostBlocks) {
        if (level > 0) {
            context.visit();
        }
        int slots = heap.slots(ref);
        for (int i = 0; i < slots && slots <= MOST_SLOTS; i++) {
            int target = heap.slot(ref, i);
            // What has been raised already rests on a block of a lower level, or on the floor.
            if (target != 0
                    && ranks.of(target) <= ranks.of(ref)
                    && !suspects.contains(target)
                    && !ranks.isSupported(target)
                    && !raised.contains(target)) {
                if (target == base || isTooMany(target, mostBlocks)) {
                    baseRestsOnIt = target == base;
                    return false;
                }
                raise(target, level + 1);
            }
        }
        return slots <= MOST_SLOTS;
    }

    /** Ranks at birth support each other only by chance, and never far, so more of those may come along. */
    private boolean isTooMany(int next, int mostBlocks) {
        return raised.size()
                >= (suspects.number(next) == LivenessHints.NONE ? Math.max(mostBlocks, MORE_BLOCKS) : mostBlocks);
    }

    private void raise(int ref, int level) {
        raised.add(ref);
        former.add(suspects.number(ref));
        levels.add(level);
        proxies += heap.isProxy(ref) ? 1 : 0;
        ranks.set(ref, floor + 1 + level);
    }

    /** The trial has packed them tight. They are spread over the room that their targets leave. */
    private int commit(int fuel) {
        long step = Math.min(ranks.gap, (Ranks.UNRANKED - floor) / (raised.size() + 1));
        for (int i = 0; i < raised.size(); i++) {
            int ref = raised.getInt(i);
            // Nobody here knows what lies above a proxy's object, so keep no more room than there was.
            if (heap.isProxy(ref)) {
                step = Math.min(step, Math.max(1, (former.getLong(i) - formerRank) / (levels.getInt(i) + 1)));
            }
            for (int slot = 0; slot < heap.slots(ref); slot++) {
                int target = heap.slot(ref, slot);
                if (target != 0 && ranks.of(target) > ranks.of(ref) && !raised.contains(target)) {
                    step = Math.min(step, (ranks.of(target) - floor) / (levels.getInt(i) + 2));
                }
            }
        }
        for (int i = 0; i < raised.size(); i++) {
            int ref = raised.getInt(i);
            ranks.set(ref, floor + step * (1 + levels.getInt(i)));
            if (heap.isProxy(ref)) {
                tellHome(ref, fuel / proxies - 1);
            }
        }
        return proxies == 0 ? fuel : fuel / proxies - 1;
    }

    private void tellHome(int proxy, int fuel) {
        long id = heap.id(proxy);
        context.links()
                .send(Ids.home(id), SearchKind.RISEN_VALUE, 4)
                .put(0)
                .put(id)
                .put(ranks.of(proxy))
                .put(fuel);
    }
}
