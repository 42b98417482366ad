package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.wire.Finish.Reason;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Ranks, after Arborescent Garbage Collection (Lahaie-Bertrand and others, ISMM 2025). A block is <em>supported</em> by
 * a root, or by a referrer of lower rank. Every block is supported or a suspect, and every change of rank keeps it so.
 *
 * <p>An object starts with a pseudo-random rank, so that no order of building a graph makes many searches long. A proxy
 * has no rank until it tells one to its home, which keeps it in the remote backlink.
 */
final class Ranks implements LivenessHints {
    /** Above every rank. */
    static final long UNRANKED = Suspects.MAX_VALUE;

    /**
     * How many referrers are checked for a support. A block with more also remembers the one that last supported it.
     */
    static final int REFERRERS_CHECKED = 8;

    private static final long MIN_INITIAL_RANK = 1L << 60;
    private static final int SCATTER_BITS = 59;
    private static final long MIN_FORWARD_RANK = 1L << 59;
    private static final long FORWARD_ROOM = 1L << 57;
    private static final int FORWARD_SCATTER_BITS = 42;
    private static final int FORWARD_STEP_BITS = 14;
    private static final long MIN_FORWARD_STEP = 1L << 30;
    private static final long RESET_BELOW = 1L << 40;
    private static final int LOW_RANK_BITS = SCATTER_BITS - 7;
    private static final int RUN_BITS = 9;

    /** The room to leave between neighbouring ranks, where there is enough. */
    private final long gap;

    private final CollectorContext context;
    private final Heap heap;
    private final RemoteBacklinks remote;
    private final Suspects suspects;
    private final long life;

    /**
     * The referrer and slot that last supported each block with many referrers. It may be stale, so each use checks it.
     */
    private final Int2LongMap lastSupports = new Int2LongOpenHashMap(0);

    Ranks(CollectorContext context, Suspects suspects, long gap) {
        this.context = context;
        this.heap = context.heap();
        this.remote = heap.remoteBacklinks();
        this.suspects = suspects;
        this.life = context.self();
        this.gap = gap;
    }

    @Override
    public long rankOf(int ref) {
        long rank = suspects.value(ref);
        return rank != NONE ? rank : initialRank(ref);
    }

    private long initialRank(int ref) {
        if (heap.isProxy(ref)) {
            return UNRANKED;
        }
        return MIN_INITIAL_RANK + scatter(ref, SCATTER_BITS);
    }

    /** Whether a rank is as low as those of a {@link ForwardRanking}. */
    static boolean isForwardRank(long rank) {
        return rank < MIN_FORWARD_RANK + 2 * FORWARD_ROOM;
    }

    /** Where a {@link ForwardRanking} starts. Roots differ by less than a step, so that no root's blocks are all below another's. */
    long forwardRankOfRoot(int ref) {
        return MIN_FORWARD_RANK + scatter(ref, FORWARD_SCATTER_BITS);
    }

    /** The steps are wide, so that a root which a search lowers does not end up below the whole heap. They narrow with depth. */
    long forwardRankAfter(int ref) {
        long room = MIN_FORWARD_RANK + FORWARD_ROOM - rankOf(ref);
        return rankOf(ref) + Math.max(room >> FORWARD_STEP_BITS, MIN_FORWARD_STEP);
    }

    private long scatter(int number, int bits) {
        long mixed = (life << 32 | number) * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ mixed >>> 32) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ mixed >>> 29) * 0x94d049bb133111ebL;
        return mixed >>> (Long.SIZE - bits);
    }

    /**
     * The lowest ranks go first, since their searches settle whole graphs. The others keep their order of arrival
     * within runs, which suits the processor's cache. Each node shuffles the runs differently, so that a small cycle is
     * seldom searched from two sides at once.
     */
    @Override
    public int sortKey(int suspect, int arrivalIndex) {
        int bits = SuspectQueue.KEY_BITS - 1;
        long height = Math.max(0, rankOf(suspect) - MIN_INITIAL_RANK) >>> (LOW_RANK_BITS - bits);
        long run = scatter(arrivalIndex >>> RUN_BITS, bits - RUN_BITS);
        return (int)
                (height < 1 << bits ? height : 1 << bits | run << RUN_BITS | (arrivalIndex & ((1 << RUN_BITS) - 1)));
    }

    void setRank(int ref, long rank) {
        suspects.setValue(ref, rank);
    }

    long rankOfBacklink(int backlink) {
        long rank = remote.note(backlink);
        return rank == NONE ? UNRANKED : rank;
    }

    @Override
    public void onProxyValue(int backlink, long rank) {
        remote.setNote(backlink, rank);
    }

    @Override
    public void lost(int ref) {
        if (!suspects.contains(ref) && !isSupported(ref)) {
            suspects.add(ref);
        }
    }

    /** A leaf needs no support, but this one is about to stop being a leaf. */
    @Override
    public void storing(int ref) {
        if (!heap.isRooted(ref) && Leaves.isLeaf(heap, ref) && !hasLowerReferrer(ref)) {
            suspects.add(ref);
        }
    }

    @Override
    public void freeing(int ref) {
        if (!lastSupports.isEmpty()) {
            lastSupports.remove(ref);
        }
    }

    @Override
    public boolean isSupported(int ref) {
        return needsNoSupport(ref) || hasLowerReferrer(ref);
    }

    /** A proxy with no rank needs none, because whatever refers to it is lower. */
    private boolean needsNoSupport(int ref) {
        return heap.isRooted(ref)
                || heap.isDying(ref)
                || (heap.isProxy(ref) ? rankOf(ref) == UNRANKED : Leaves.isLeaf(heap, ref));
    }

    /** Returns a block that breaks the invariant, by being neither supported nor a suspect that is dealt with; or 0. */
    int findUnsupported() {
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref)
                    && !needsNoSupport(ref)
                    && !suspects.isQueuedOrInPass(ref)
                    && lowerReferrer(ref, Integer.MAX_VALUE) == 0
                    && lowerBacklink(ref) == 0) {
                return ref;
            }
        }
        return 0;
    }

    private boolean hasLowerReferrer(int ref) {
        return lowerReferrer(ref, REFERRERS_CHECKED) != 0 || lowerBacklink(ref) != 0;
    }

    /** Returns a referrer of lower rank, or 0. It checks the last support, and then so many of the newest referrers. */
    int lowerReferrer(int ref, int maxChecked) {
        long rank = rankOf(ref);
        if (heap.referrers(ref) > REFERRERS_CHECKED) {
            long lastSupport = lastSupports.get(ref);
            int referrer = (int) (lastSupport >>> 32);
            if (referrer != 0 && heap.pointsTo(referrer, (int) lastSupport, ref) && rankOf(referrer) < rank) {
                return referrer;
            }
        }
        long cursor = heap.walk().firstReferrer(ref);
        for (int seen = 0;
                cursor != Heap.END && seen < maxChecked;
                seen++, cursor = heap.walk().nextReferrer(ref, cursor)) {
            if (rankOf(heap.walk().referrerAt(cursor)) < rank) {
                // Only reports and checks look at more referrers than that, and they must change nothing.
                if (maxChecked == REFERRERS_CHECKED) {
                    rememberSupport(
                            ref, heap.walk().referrerAt(cursor), heap.walk().slotAt(cursor));
                }
                return heap.walk().referrerAt(cursor);
            }
        }
        return 0;
    }

    int lowerBacklink(int ref) {
        int backlink = remote.first(ref);
        for (long rank = backlink == 0 ? 0 : rankOf(ref); backlink != 0 && rankOfBacklink(backlink) >= rank; ) {
            backlink = remote.next(backlink);
        }
        return backlink;
    }

    @Override
    public void rememberSupport(int ref, int referrer, int slot) {
        if (heap.referrers(ref) > REFERRERS_CHECKED) {
            lastSupports.put(ref, (long) referrer << 32 | slot);
        }
    }

    /** Each search can lower a root a little, so after very many a suspect has no room below it. It gets its initial rank back. */
    @Override
    public boolean resetIfTooLow(int suspect) {
        if (rankOf(suspect) >= RESET_BELOW) {
            return false;
        }
        context.visit();
        setRank(suspect, NONE);
        if (heap.isProxy(suspect)) {
            context.links().send(heap.home(suspect), new SearchMessage.Risen(heap.id(suspect), UNRANKED));
        }
        for (int i = 0; i < heap.slots(suspect); i++) {
            if (heap.slot(suspect, i) != 0) {
                lost(heap.slot(suspect, i));
            }
        }
        return true;
    }

    @Override
    public long cutoff(int suspect) {
        return rankOf(suspect);
    }

    @Override
    public LocalSearch newSearch(LocalPass pass) {
        return new SuspectSearch(pass);
    }

    /** A root can take any rank, so it is lowered until the whole path fits between it and the suspect. */
    @Override
    public long stopAt(int ref, LocalPass pass, int depth) {
        if (heap.isRooted(ref)) {
            long room = Math.min(gap, (pass.cutoff() - 2) / (depth + 1));
            return lowerTo(ref, pass.cutoff() - room * (heap.isProxy(ref) ? Math.max(depth - 1, 0) : depth) - 1);
        }
        return ifLowEnough(rankOf(ref), pass, depth);
    }

    @Override
    public long stopAtBacklink(int backlink, LocalPass pass, int depth) {
        return ifLowEnough(rankOfBacklink(backlink), pass, depth);
    }

    /**
     * A search may stop at a lower rank if there is room between that and the suspect's to renumber the path.
     */
    private long ifLowEnough(long rank, LocalPass pass, int depth) {
        return depth > 0 && pass.cutoff() - rank >= depth ? rank : NONE;
    }

    /** The block may have been reset since it was renumbered. */
    @Override
    public long currentValue(int ref, long given) {
        return rankOf(ref);
    }

    /**
     * The room is shared evenly along the path. A proxy takes the share of its object too, which then comes just above it.
     */
    @Override
    public long renumber(int ref, long referrerRank, LocalPass pass, int depth) {
        long room = pass.cutoff() - referrerRank;
        return lowerTo(
                ref,
                referrerRank + Math.max(1, heap.isProxy(ref) ? room / Math.max(depth, 1) - 1 : room / (depth + 1)));
    }

    @Override
    public long renumberAfterProxy(int ref, long proxyRank) {
        return lowerTo(ref, proxyRank + 1);
    }

    private long lowerTo(int ref, long rank) {
        if (rank < rankOf(ref)) {
            setRank(ref, rank);
        }
        return rankOf(ref);
    }

    @Override
    public Reason stopReason() {
        return Reason.LOWER;
    }

    /** Enough to fill frames, and few enough for their tables to stay in the processor's cache. */
    @Override
    public int maxConcurrentPasses() {
        return 512;
    }
}
