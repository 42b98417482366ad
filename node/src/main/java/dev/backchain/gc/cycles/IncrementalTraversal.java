package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntPredicate;

/** Follows the pointers of the blocks that it is given, in bounded steps, while the program changes them. */
public final class IncrementalTraversal {
    /** Is called for each pointer, and calls {@link #add} for a target that it has not seen before. */
    public interface PointerVisitor {
        void visit(int source, int target);
    }

    private final CollectorContext context;
    private final Blocks blocks;
    private final IntPredicate wanted;
    private final PointerVisitor visitor;
    private final IntArrayList stack = new IntArrayList();
    private int current;
    private int nextSlot;

    /** A block may be freed while it waits here, and its ref be used again. So {@code wanted} is asked each time. */
    public IncrementalTraversal(CollectorContext context, IntPredicate wanted, PointerVisitor visitor) {
        this.context = context;
        this.blocks = context.blocks();
        this.wanted = wanted;
        this.visitor = visitor;
    }

    /** Queues the block's pointers to be followed. That counts as a visit. */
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
                    visitor.visit(current, target);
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
