package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Ranks, after Arborescent Garbage Collection (Lahaie-Bertrand and others, ISMM 2025). A block is <em>supported</em> by
 * a root, or by a referrer of lower rank. Every block is supported or a suspect, and every change of rank keeps it so.
 *
 * <p>An object starts with a rank that is scattered, so that no order of building makes many searches long. A proxy
 * has no rank until it tells one to its home, whose remote backlink keeps it.
 */
final class Ranks implements LivenessHints {
    /** Above every rank. */
    static final long UNRANKED = Suspects.MAX_NUMBER;

    /** Referrers that are looked at for a support. A block with more has a witness. */
    static final int GLANCED_REFERRERS = 8;

    private static final long LOWEST_AT_BIRTH = 1L << 60;
    private static final int SCATTER_BITS = 59;
    private static final int LOWEST_BITS = SCATTER_BITS - 7;
    private static final int RUN_BITS = 9;

    /** The room that is left between neighbours where there is enough. */
    final long gap;

    private final Heap heap;
    private final RemoteBacklinks remote;
    private final Suspects suspects;
    private final long life;

    /** For a block with many referrers, the referrer and slot that last supported it. Checked at each use. */
    private final Int2LongMap witnesses = new Int2LongOpenHashMap(0);

    Ranks(Heap heap, Suspects suspects, int life, long gap) {
        this.heap = heap;
        this.remote = heap.remoteBacklinks();
        this.suspects = suspects;
        this.life = life;
        this.gap = gap;
    }

    long of(int ref) {
        long rank = suspects.number(ref);
        return rank != NONE ? rank : atBirth(ref);
    }

    long atBirth(int ref) {
        if (heap.isProxy(ref)) {
            return UNRANKED;
        }
        return LOWEST_AT_BIRTH + scatter(ref, SCATTER_BITS);
    }

    private long scatter(int number, int bits) {
        long mixed = (life << 32 | number) * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ mixed >>> 32) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ mixed >>> 29) * 0x94d049bb133111ebL;
        return mixed >>> (Long.SIZE - bits);
    }

    /**
     * The lowest go first, since their searches settle whole graphs. The others go in runs, as they came, for the
     * processor's cache, and on each node in another order, so that a small cycle is seldom searched from two sides.
     */
    @Override
    public int place(int suspect, int turn) {
        int bits = SuspectQueue.PLACE_BITS - 1;
        long height = Math.max(0, of(suspect) - LOWEST_AT_BIRTH) >>> (LOWEST_BITS - bits);
        long run = scatter(turn >>> RUN_BITS, bits - RUN_BITS);
        return (int) (height < 1 << bits ? height : 1 << bits | run << RUN_BITS | (turn & ((1 << RUN_BITS) - 1)));
    }

    void set(int ref, long rank) {
        suspects.setNumber(ref, rank);
    }

    long ofBacklink(int backlink) {
        long rank = remote.note(backlink);
        return rank == NONE ? UNRANKED : rank;
    }

    @Override
    public void heard(int backlink, long rank) {
        remote.setNote(backlink, rank);
    }

    @Override
    public void lost(int ref) {
        check(ref, RankRaiser.FULL_TANK);
    }

    void check(int ref, int fuel) {
        if (!suspects.contains(ref) && !isSupported(ref)) {
            suspects.add(ref, fuel);
        }
    }

    /** A leaf has needed no support so far. */
    @Override
    public void storing(int ref) {
        if (!heap.isRooted(ref) && Leaves.isLeaf(heap, ref) && !hasLowerReferrer(ref)) {
            suspects.add(ref, RankRaiser.FULL_TANK);
        }
    }

    @Override
    public void freeing(int ref) {
        if (!witnesses.isEmpty()) {
            witnesses.remove(ref);
        }
    }

    @Override
    public boolean isSupported(int ref) {
        return needsNoSupport(ref) || hasLowerReferrer(ref);
    }

    /** Whatever refers to a proxy with no rank is lower. */
    boolean needsNoSupport(int ref) {
        return heap.isRooted(ref)
                || heap.isDying(ref)
                || (heap.isProxy(ref) ? of(ref) == UNRANKED : Leaves.isLeaf(heap, ref));
    }

    private boolean hasLowerReferrer(int ref) {
        return lowerReferrer(ref, GLANCED_REFERRERS) != 0 || lowerBacklink(ref) != 0;
    }

    /** The witness, or one among so many of the newest; or 0. */
    int lowerReferrer(int ref, int most) {
        long rank = of(ref);
        if (heap.referrers(ref) > GLANCED_REFERRERS) {
            long witness = witnesses.get(ref);
            int referrer = (int) (witness >>> 32);
            if (referrer != 0 && heap.pointsTo(referrer, (int) witness, ref) && of(referrer) < rank) {
                return referrer;
            }
        }
        long cursor = heap.firstReferrer(ref);
        for (int seen = 0; cursor != Heap.END && seen < most; seen++, cursor = heap.nextReferrer(ref, cursor)) {
            if (of(heap.referrerAt(cursor)) < rank) {
                // Looking further than a glance is for showing, and must change nothing.
                if (most == GLANCED_REFERRERS) {
                    cameBy(ref, heap.referrerAt(cursor), heap.slotAt(cursor));
                }
                return heap.referrerAt(cursor);
            }
        }
        return 0;
    }

    int lowerBacklink(int ref) {
        int backlink = remote.first(ref);
        for (long rank = backlink == 0 ? 0 : of(ref); backlink != 0 && ofBacklink(backlink) >= rank; ) {
            backlink = remote.next(backlink);
        }
        return backlink;
    }

    @Override
    public void cameBy(int ref, int referrer, int slot) {
        if (heap.referrers(ref) > GLANCED_REFERRERS) {
            witnesses.put(ref, (long) referrer << 32 | slot);
        }
    }

    /** Gives a proxy the lowest rank that its newest referrers allow, for its home to hear. */
    @Override
    public long offer(int proxy) {
        long rank = of(proxy);
        long cursor = heap.firstReferrer(proxy);
        for (int seen = 0; cursor != Heap.END && seen < GLANCED_REFERRERS; seen++) {
            rank = Math.min(rank, of(heap.referrerAt(cursor)) + 1);
            cursor = heap.nextReferrer(proxy, cursor);
        }
        set(proxy, rank);
        return rank;
    }

    @Override
    public long cutoff(int suspect) {
        return of(suspect);
    }

    /** A root falls as far as it takes. */
    @Override
    public long stopAt(int ref, LocalPass share, int depth) {
        if (heap.isRooted(ref)) {
            long room = Math.min(gap, (share.cutoff - 2) / (depth + 1));
            return fallTo(ref, share.cutoff - room * (heap.isProxy(ref) ? Math.max(depth - 1, 0) : depth) - 1);
        }
        return lowEnough(of(ref), share, depth);
    }

    @Override
    public long stopAtBacklink(int backlink, LocalPass share, int depth) {
        return lowEnough(ofBacklink(backlink), share, depth);
    }

    /** The longer the path, the more room each step must get, so that crowded ranks are spread out for long. */
    private long lowEnough(long rank, LocalPass share, int depth) {
        return depth > 0 && (share.cutoff - rank) / depth >= Math.min((long) depth * depth, gap) ? rank : NONE;
    }

    /** It may have risen since. */
    @Override
    public long handOn(int ref, long given) {
        return of(ref);
    }

    @Override
    public long rankOf(int ref) {
        return of(ref);
    }

    /** A proxy lies just below its object, so that its node can tell what a rise would do to that. */
    @Override
    public long fall(int ref, long referrers, LocalPass share, int depth) {
        long room = share.cutoff - referrers;
        return fallTo(
                ref, referrers + Math.max(1, heap.isProxy(ref) ? room / Math.max(depth, 1) - 1 : room / (depth + 1)));
    }

    @Override
    public long fallAtHome(int ref, long proxys) {
        return fallTo(ref, proxys + 1);
    }

    private long fallTo(int ref, long rank) {
        if (rank < of(ref)) {
            set(ref, rank);
        }
        return of(ref);
    }

    @Override
    public boolean isPlain() {
        return false;
    }

    /** Enough to fill frames, and few enough for their tables to stay in the processor's cache. */
    @Override
    public int passesAtOnce() {
        return 512;
    }
}
