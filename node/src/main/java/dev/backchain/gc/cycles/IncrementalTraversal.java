package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntPredicate;

/** Follows the pointers of the blocks that it is given, in bounded steps, while the program changes them. */
public final class IncrementalTraversal {
    /** Hears of each pointer, and adds its target if that is news. */
    public interface Follower {
        void follow(int source, int target);
    }

    private final CollectorContext context;
    private final Blocks blocks;
    private final IntPredicate wanted;
    private final Follower follower;
    private final IntArrayList stack = new IntArrayList();
    private int current;
    private int nextSlot;

    /** A block may be freed while it waits, and its ref used again. {@code wanted} is asked before each look at it. */
    public IncrementalTraversal(CollectorContext context, IntPredicate wanted, Follower follower) {
        this.context = context;
        this.blocks = context.blocks();
        this.wanted = wanted;
        this.follower = follower;
    }

    /** Counts as a visit. */
    public void add(int ref) {
        context.visit();
        if (blocks.slots(ref) > 0) {
            stack.add(ref);
        }
    }

    /** Returns how much of the budget it used. */
    public int step(int budget) {
        int used = 0;
        while (used < budget && !isIdle()) {
            if (current == 0) {
                current = stack.popInt();
                nextSlot = 0;
            }
            int slots = blocks.exists(current) && wanted.test(current) ? blocks.slots(current) : 0;
            for (; used < budget && nextSlot < slots; used++) {
                int target = blocks.slot(current, nextSlot++);
                if (target != 0) {
                    follower.follow(current, target);
                }
            }
            if (nextSlot >= slots) {
                current = 0;
                used++;
            }
        }
        return used;
    }

    public boolean isIdle() {
        return current == 0 && stack.isEmpty();
    }
}
