package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;

/** One node's share of one pass: the backward search itself, over a marking table and a handle stack. */
final class LocalPass {
    /** Referrers are pushed this many at a time, so that the first may spare a million others. */
    private static final int REFERRERS_AT_ONCE = 16;

    /** So many supports in a row, all still above the suspect, show that it has moved and should be lifted. */
    private static final int LONG_SLOPE = 6;

    private static final int MOST_PUSHED_AGAIN = 64;

    final long pass;
    final long cutoff;
    final SearchRequest inquiry;

    /** The ends of its marking table, among the {@link MarkingTables}. */
    int first;

    int last;

    /** Taken from the bottom, which makes the search breadth first; only a plain or shown one pops the top. */
    final IntArrayList handleStack = new IntArrayList(4);

    int bottom;

    @Nullable
    Leader leader;

    @Nullable
    SearchTrace trace;

    /** Set once the search has stopped here, or has come back here from where it did. */
    @Nullable
    PathRenumbering wayBack;

    /** The touch rule: an entry has gained a reference, so this pass proves nothing dead. */
    boolean touched;

    /** The id of an object among those, in case the pass had all but proved it dead. */
    long touchedObject;

    /** An entry has lost a reference, so the pass may be waiting for an answer that no longer matters. */
    boolean cut;

    long ranAtNanos;

    boolean watched;
    boolean ready;
    boolean closed;
    boolean condemned;

    private final Passes passes;
    private final Heap heap;
    private final MarkingTables entries;

    /** For the entries with referrers still to be pushed. */
    private @Nullable Int2LongMap bookmarks;

    private int pushedAgain;

    LocalPass(long pass, long cutoff, Passes passes) {
        this.pass = pass;
        this.cutoff = cutoff;
        this.passes = passes;
        this.heap = passes.context.heap();
        this.entries = passes.entries;
        this.inquiry = new SearchRequest(this, passes);
    }

    boolean isJoint() {
        return cutoff == JointPassPolicy.JOINT;
    }

    boolean isPlain() {
        return passes.evidence.isPlain() && !isJoint();
    }

    /** The entry is examined again, or a search that a moving root has slipped behind would run on to a distant one. */
    void touch(int entry) {
        touched = true;
        if (!closed && trace == null && !isJoint() && pushedAgain < MOST_PUSHED_AGAIN) {
            pushedAgain++;
            handleStack.add(entry);
        }
    }

    boolean hasUnexamined() {
        return bottom < handleStack.size();
    }

    /** Of the next entry to be examined. */
    int nextDepth() {
        return entries.depth(handleStack.getInt(bottom));
    }

    boolean hasWork() {
        return (wayBack != null && wayBack.isUnderWay()) || inquiry.areOpen();
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && !closed && hasWork(); used++) {
            passes.context.glimpse();
            if (wayBack != null && wayBack.isUnderWay()) {
                wayBack.step();
            } else if (wayBack != null || !hasUnexamined() || !inquiry.spendCredit()) {
                inquiry.answer();
            } else {
                used += trace == null
                        ? examine(isPlain() ? handleStack.popInt() : handleStack.getInt(bottom++))
                        : trace.examine(this);
                inquiry.passOnLeads();
            }
        }
        return used;
    }

    /** Enters a block and pushes it, unless it is in the table. Returns false if the search stops there. */
    boolean reach(int ref, int toward, int slot, int depth, int descent) {
        // What is dying has been proved dead, and so is as good as gone.
        if (heap.isDying(ref) || entries.find(this, ref) != 0) {
            return true;
        }
        if (isJoint()) {
            return reachJointly(ref);
        }
        int entry = entries.add(this, ref, toward, slot, depth, descent);
        if (trace != null) {
            trace.entered(entry);
        } else if (depth > 0 && stopsAt(entry, passes.evidence.stopAt(ref, this, depth))) {
            passes.context.visit();
            return false;
        }
        if (descent == LONG_SLOPE) {
            inquiry.slopeAt(passes.evidence.rankOf(ref));
        }
        handleStack.add(entry);
        return true;
    }

    /** Of two joint passes that meet, the older goes on. There is no way back, so it ends where it starts. */
    private boolean reachJointly(int ref) {
        if (passes.isSuspect(ref)) {
            inquiry.metSuspect();
        }
        boolean stops = heap.isRooted(ref);
        for (int other = entries.firstFor(ref); other != 0 && !stops; other = entries.nextForBlock(other)) {
            LocalPass rival = entries.owner(other);
            stops = rival.isJoint() && rival.pass < pass && !rival.closed;
        }
        if (stops) {
            wayBack = new PathRenumbering(this, passes, false, 0, 0);
        } else {
            handleStack.add(entries.add(this, ref, 0, 0, 0, 0));
        }
        return !stops;
    }

    private boolean stopsAt(int entry, long value) {
        if (value != LivenessHints.NONE) {
            int ref = entries.ref(entry);
            wayBack = new PathRenumbering(this, passes, heap.isRooted(ref), heap.id(ref), 0);
            wayBack.leaveFrom(entry, value);
        }
        return value != LivenessHints.NONE;
    }

    /** Returns how many referrers it looked at. */
    private int examine(int entry) {
        if (bottom == handleStack.size()) {
            handleStack.clear();
            bottom = 0;
        }
        int ref = entries.ref(entry);
        boolean resumed = bookmarks != null && bookmarks.containsKey(entry);
        long bookmark = bookmarks != null && resumed ? bookmarks.remove(entry) : 0;
        if (ref == 0) {
            return 0;
        }
        passes.context.visit();
        int depth = entries.depth(entry);
        if (!isJoint() && heap.isRooted(ref) && stopsAt(entry, passes.evidence.stopAt(ref, this, depth))) {
            return 0;
        }
        if (!resumed && stopsAtHolder(entry, ref, depth + 1)) {
            return 0;
        }
        int seen = 0;
        long cursor = resumed ? heap.resume(ref, bookmark) : heap.firstReferrer(ref);
        for (; cursor != Heap.END && seen < REFERRERS_AT_ONCE; cursor = heap.nextReferrer(ref, cursor)) {
            seen++;
            int referrer = heap.referrerAt(cursor);
            int descent = isJoint() ? 0 : descent(entry, passes.evidence.rankOf(referrer));
            if (!reach(referrer, entry, heap.slotAt(cursor), depth + 1, descent)) {
                return seen;
            }
        }
        if (cursor != Heap.END) {
            bookmarks = bookmarks != null ? bookmarks : new Int2LongOpenHashMap(2);
            bookmarks.put(entry, heap.bookmark(ref, cursor));
            handleStack.add(entry);
        }
        return seen;
    }

    /** Each remote backlink is a lead, unless what was last heard of its proxy is enough. */
    private boolean stopsAtHolder(int entry, int ref, int depth) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
            long value = isJoint() ? LivenessHints.NONE : passes.evidence.stopAtBacklink(backlink, this, depth);
            if (value != LivenessHints.NONE) {
                wayBack = new PathRenumbering(this, passes, false, heap.id(ref), 0);
                wayBack.arriveAt(entry, value);
                return true;
            }
            boolean isNew = !isJoint() && remote.note(backlink) == LivenessHints.NONE;
            if (isNew) {
                remote.setNote(backlink, Ranks.UNRANKED);
            }
            inquiry.addLead(
                    heap.id(ref),
                    PendingQuestions.pack(
                            remote.holder(backlink), depth, descent(entry, remote.note(backlink)), isNew));
        }
        return false;
    }

    /** Of a step from this entry to a referrer of this rank. */
    private int descent(int entry, long rank) {
        return !isJoint() && rank < passes.evidence.rankOf(entries.ref(entry))
                ? Math.min(entries.descent(entry) + 1, LONG_SLOPE)
                : 0;
    }
}
