package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.backlink.SearchMessage.Ranked;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Ranks a heap forward from its roots, when a large part of it has become suspect at once. That happens when a program has
 * built a large graph and lets go of its handles. Each suspect would search backward, but one walk supports all that live.
 *
 * <p>The ranks that it gives are lower than any initial rank, and it passes by blocks that are already so low. So it does
 * not rank the same heap twice. It only ever lowers a rank, which takes no block's support away.
 */
final class ForwardRanking {
    /** Looking for roots takes a walk over the heap, which is worth it if one block in so many is a suspect. */
    private static final int BLOCKS_PER_SUSPECT = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final Ranks ranks;

    /** All roots set out together. If one had a head start, the whole heap would depend on it. */
    private final IntArrayList roots = new IntArrayList(0);

    /** The blocks that have been ranked, and whose targets have not. */
    private final IntArrayFIFOQueue ranked = new IntArrayFIFOQueue();

    /** The refs below this have yet to be looked at for a root. */
    private int unscanned;

    private int nextSlot;

    ForwardRanking(CollectorContext context, Ranks ranks) {
        this.context = context;
        this.heap = context.heap();
        this.ranks = ranks;
    }

    void startIfWorthwhile(int suspects) {
        unscanned = (long) suspects * BLOCKS_PER_SUSPECT >= heap.refLimit() ? heap.refLimit() : 0;
    }

    boolean isIdle() {
        return unscanned == 0 && roots.isEmpty() && ranked.isEmpty();
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && !isIdle(); used++) {
            if (unscanned > 0) {
                if (isRooted(--unscanned)) {
                    roots.add(unscanned);
                }
            } else if (!roots.isEmpty()) {
                int root = roots.popInt();
                if (isRooted(root)) {
                    rank(root, ranks.forwardRankOfRoot(root));
                }
            } else {
                rankNextTarget();
            }
        }
        return used;
    }

    /** Gives a block this rank and goes on from it, unless it has been ranked before. */
    void rank(int ref, long rank) {
        if (Ranks.isForwardRank(ranks.rankOf(ref)) || !Ranks.isForwardRank(rank)) {
            return;
        }
        context.visit();
        ranks.setRank(ref, rank);
        if (heap.isProxy(ref)) {
            context.links().send(heap.home(ref), new Ranked(heap.id(ref), rank));
        } else {
            ranked.enqueue(ref);
        }
    }

    private boolean isRooted(int ref) {
        return heap.exists(ref) && heap.isRooted(ref);
    }

    /** The block may have been freed meanwhile, and its ref used again. Ranking from the new block does no harm. */
    private void rankNextTarget() {
        int ref = ranked.firstInt();
        int slots = heap.exists(ref) ? heap.slots(ref) : 0;
        int target = nextSlot < slots ? heap.slot(ref, nextSlot) : 0;
        if (target != 0) {
            rank(target, ranks.forwardRankAfter(ref));
        }
        if (++nextSlot >= slots) {
            nextSlot = 0;
            ranked.dequeueInt();
        }
    }
}
