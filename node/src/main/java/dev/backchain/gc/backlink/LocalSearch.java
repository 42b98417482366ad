package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The backward search on one node. It enters each block that it reaches in the pass's marking table, and pushes the entry on
 * its handle stack. To examine an entry is to reach the block's referrers, and to note a {@link Question} for each other
 * node that holds the block. Subclasses decide the order, and where the search stops.
 */
abstract sealed class LocalSearch permits SuspectSearch, JointSearch, TracedSearch {
    /** Referrers are pushed only this many at a time, because one of the first may stop the search. */
    protected static final int REFERRERS_AT_ONCE = 16;

    protected final LocalPass pass;
    protected final BacklinkContext context;
    protected final Heap heap;
    protected final MarkingTables<LocalPass> tables;
    protected final DistanceQueue handleStack = new DistanceQueue();

    /** Where to go on among the referrers of each entry that is partly examined. */
    private @Nullable Int2LongMap bookmarks;

    LocalSearch(LocalPass pass) {
        this.pass = pass;
        this.context = pass.context();
        this.heap = context.heap();
        this.tables = context.tables();
    }

    /** A block has just been entered. Returns false if the search stops there. */
    protected abstract boolean goesOnAt(int entry, int ref);

    /** Returns how many referrers it looked at. */
    protected abstract int examine(int entry, int ref, int distance);

    protected int takeNext() {
        return (int) handleStack.takeOldest();
    }

    /** The distance at which a referrer of the entry that is being examined is pushed. */
    protected int distanceOf(int referrer) {
        return 0;
    }

    /**
     * If the proxy is gone there is nothing to search, since its release is on the way to the object's home. If it has become
     * the object meanwhile, the search goes on from that.
     */
    void onQuestion(Question question) {
        int proxy = !question.isResumption() && pass.isSearching() ? heap.find(question.objectId()) : 0;
        if (proxy != 0) {
            reach(proxy, 0, 0, question.depth(), question.distance());
        }
    }

    /** How many blocks to examine before answering, when the leader has allowed so many. */
    int visitLimit(int allowed) {
        return allowed;
    }

    /** Adds the questions that are known only when it is time to answer. */
    void completeAnswer() {
        if (pass.isSearching() && hasUnexamined()) {
            pass.request().add(Question.resume(context.node().self(), handleStack.nearest()));
        }
    }

    /** Whether, after so many visits, it may forward a question instead of answering the leader. */
    boolean mayForward(int visits) {
        return true;
    }

    /** How many suspects a joint pass has met since the last call. */
    int takeSuspectsMet() {
        return 0;
    }

    void onTouched(int entry) {}

    void onClosed(boolean garbage) {}

    final void startAtSuspect(int suspect) {
        reach(suspect, 0, 0, 0, 0);
    }

    final boolean hasUnexamined() {
        return handleStack.size() > 0;
    }

    final IntStream unexamined() {
        return IntStream.rangeClosed(0, DistanceQueue.MAX_DISTANCE)
                .flatMap(distance -> handleStack.at(distance).longStream().mapToInt(entry -> (int) entry));
    }

    /** Returns how many referrers it looked at. */
    final int examineNext() {
        int distance = handleStack.nearest();
        int entry = takeNext();
        int ref = tables.ref(entry);
        if (ref == 0) {
            return 0;
        }
        context.node().visit();
        return examine(entry, ref, distance);
    }

    /** Returns false if the search stops at this block. A dying block has been proved dead, so it is passed over. */
    protected final boolean reach(int ref, int parent, int slot, int depth, int distance) {
        if (heap.isDying(ref) || tables.find(pass.table(), ref) != 0) {
            return true;
        }
        if (tables.firstForBlock(ref) != 0) {
            pass.meet(tables.owner(tables.firstForBlock(ref)));
        }
        int entry = tables.add(pass.table(), ref, parent, slot, depth);
        pass.noteIfWeaklyLinked(entry, ref);
        boolean goesOn = goesOnAt(entry, ref);
        if (goesOn) {
            handleStack.add(distance, entry);
        }
        return goesOn;
    }

    protected final boolean isPartlyExamined(int entry) {
        return bookmarks != null && bookmarks.containsKey(entry);
    }

    /** Reaches the next few referrers, and pushes the entry again if there are more. Returns how many it looked at. */
    protected final int reachReferrers(int entry, int ref, int distanceOfRest) {
        int depth = tables.depth(entry) + 1;
        int seen = 0;
        long cursor = bookmarks != null && bookmarks.containsKey(entry)
                ? heap.walk().resume(ref, bookmarks.remove(entry))
                : heap.walk().firstReferrer(ref);
        for (;
                cursor != Heap.END && seen < REFERRERS_AT_ONCE;
                cursor = heap.walk().nextReferrer(ref, cursor)) {
            seen++;
            int referrer = heap.walk().referrerAt(cursor);
            if (!reach(referrer, entry, heap.walk().slotAt(cursor), depth, distanceOf(referrer))) {
                return seen;
            }
        }
        if (cursor != Heap.END) {
            bookmarks = bookmarks != null ? bookmarks : new Int2LongOpenHashMap(2);
            bookmarks.put(entry, heap.walk().bookmark(ref, cursor));
            handleStack.add(distanceOfRest, entry);
        }
        return seen;
    }
}
