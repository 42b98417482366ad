package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;

/**
 * The search from one suspect. It stops at a root, or where the {@link LivenessHints} say that it may.
 *
 * <p>It takes the nearest block first, as Dijkstra's algorithm does, where a step is the shorter the more likely it is to
 * lead to a root. Following only supports would run far in a grid. Going breadth first would walk down a whole subtree
 * whose children point to their parents, while the root is a few steps up.
 */
sealed class SuspectSearch extends LocalSearch permits PlainSearch {
    /** A holder that no search has asked before often has a handle. */
    private static final int STEP_TO_NEW_HOLDER = 0;

    private static final int STEP_TO_SUPPORT = 1;
    private static final int OTHER_STEP = 8;

    private static final int MAX_REEXAMINED = 64;

    private final LivenessHints hints;
    private long reexamined;

    // The distance of the entry that is being examined, and the rank of its lowest support.
    private int distance;
    private long supportRank;

    SuspectSearch(LocalPass pass) {
        super(pass);
        this.hints = context.hints();
    }

    @Override
    protected boolean goesOnAt(int entry, int ref) {
        boolean stops = tables.depth(entry) > 0 && stopsAt(entry, ref);
        if (stops) {
            context.node().visit();
        }
        return !stops;
    }

    @Override
    protected int examine(int entry, int ref, int distance) {
        this.distance = distance;
        supportRank = lowestSupportRank(ref);
        boolean stops =
                (heap.isRooted(ref) && stopsAt(entry, ref)) || (!isPartlyExamined(entry) && stopsAtHolder(entry, ref));
        return stops ? 0 : reachReferrers(entry, ref, further(distance, OTHER_STEP));
    }

    @Override
    protected int distanceOf(int referrer) {
        return further(distance, hints.rankOf(referrer) <= supportRank ? STEP_TO_SUPPORT : OTHER_STEP);
    }

    /** The new reference may be a root. If the entry were not examined again, the search would run on to a distant one. */
    @Override
    void onTouched(int entry) {
        if (reexamined++ < MAX_REEXAMINED) {
            handleStack.add(0, entry);
        }
    }

    protected int further(int distance, int step) {
        return Math.min(distance + step, DistanceQueue.MAX_DISTANCE);
    }

    /** If the block has no support, the result is below the ranks of all its referrers. */
    private long lowestSupportRank(int ref) {
        long lowest = hints.rankOf(ref) - 1;
        long cursor = heap.walk().firstReferrer(ref);
        for (int seen = 0; cursor != Heap.END && seen < REFERRERS_AT_ONCE; seen++) {
            lowest = Math.min(lowest, hints.rankOf(heap.walk().referrerAt(cursor)));
            cursor = heap.walk().nextReferrer(ref, cursor);
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
            lowest = remote.note(backlink) == LivenessHints.NONE ? lowest : Math.min(lowest, remote.note(backlink));
        }
        return lowest;
    }

    private boolean stopsAt(int entry, int ref) {
        long value = hints.stopAt(ref, pass, tables.depth(entry));
        if (value != LivenessHints.NONE) {
            pass.renumber(new PathRenumbering(pass, entry, value, heap.isRooted(ref), heap.id(ref), 0));
        }
        return value != LivenessHints.NONE;
    }

    /** Each remote backlink makes a question, unless the rank last heard from its proxy is low enough to stop at. */
    private boolean stopsAtHolder(int entry, int ref) {
        int depth = tables.depth(entry) + 1;
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
            long value = hints.stopAtBacklink(backlink, pass, depth);
            if (value != LivenessHints.NONE) {
                long objectValue = hints.renumberAfterProxy(ref, value);
                pass.renumber(new PathRenumbering(pass, entry, objectValue, false, heap.id(ref), 0));
                return true;
            }
            int step = remote.note(backlink) <= supportRank ? STEP_TO_SUPPORT : OTHER_STEP;
            if (remote.note(backlink) == LivenessHints.NONE) {
                remote.setNote(backlink, Ranks.UNRANKED);
                step = STEP_TO_NEW_HOLDER;
            }
            pass.request().add(new Question(heap.id(ref), remote.holder(backlink), depth, further(distance, step)));
        }
        return false;
    }
}
