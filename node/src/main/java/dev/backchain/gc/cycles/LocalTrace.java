package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import java.util.BitSet;

/**
 * One incremental collection of one node, with its marks beside the heap. First it marks as <em>kept</em> what the
 * roots reach. Then it marks as <em>held</em> what only other nodes reach. The rest is garbage.
 *
 * <p>Its owner calls {@link #keep} for each block that gains a reference, and all other work waits until all that such
 * a block reaches is kept too. So a block that is not kept has had no new referrer since the collection began.
 */
public class LocalTrace {
    /** Scanning this many master pointers costs about as much as marking one block. */
    private static final int REFS_PER_VISIT = 8;

    private enum Phase {
        ROOTS,
        HELD,
        SWEEP,
        OVER
    }

    protected final CollectorContext context;
    protected final Blocks blocks;

    private final CycleCollector owner;
    private final BitSet kept = new BitSet();
    private final BitSet held = new BitSet();
    private final IncrementalTraversal fromRoots;
    private final IncrementalTraversal fromHeld;
    private final int refLimit;
    private Phase phase = Phase.ROOTS;
    private int nextRef = 1;

    public LocalTrace(CycleCollector owner) {
        this.owner = owner;
        this.context = owner.context;
        this.blocks = owner.blocks;
        this.fromRoots = new IncrementalTraversal(context, ref -> true, (source, target) -> keep(target));
        this.fromHeld = new IncrementalTraversal(context, ref -> !isKept(ref), (source, target) -> {
            if (!isKept(target)) {
                reachFromHeld(target);
            }
        });
        this.refLimit = blocks.refLimit();
        context.countPass();
    }

    /** A root reaches this block, or the program has used it. */
    protected void onKept(int ref) {}

    /** Starts from an object that another node holds and no root here reaches. */
    protected void startFromHeld(int ref) {
        reachFromHeld(ref);
    }

    /** A pointer from a held block leads to this one, which is not kept. */
    protected void reachFromHeld(int ref) {
        if (!isHeld(ref)) {
            hold(ref);
        }
    }

    /**
     * Is called when all held blocks are traced. Returns whether a subclass has more to do before the next held object.
     */
    protected boolean continueFromHeld() {
        return false;
    }

    /** Marks a block as held, and follows its pointers. */
    protected final void hold(int ref) {
        held.set(ref);
        fromHeld.add(ref);
    }

    public final void created(int ref) {
        kept.set(ref);
    }

    /** Returns whether the block was not kept before. */
    public final boolean keep(int ref) {
        if (isKept(ref)) {
            return false;
        }
        kept.set(ref);
        fromRoots.add(ref);
        onKept(ref);
        return true;
    }

    /** Returns how much of the budget it used. */
    public final int step(int budget) {
        int used = 0;
        while (used < budget && !isIdle()) {
            if (!fromRoots.isIdle()) {
                used += fromRoots.step(budget - used);
            } else if (!fromHeld.isIdle()) {
                used += fromHeld.step(budget - used);
            } else {
                used++;
                if (phase != Phase.HELD || !continueFromHeld()) {
                    advance();
                }
            }
        }
        return used;
    }

    /** Whether it is over, and has also traced from every block that was kept since. */
    public final boolean isIdle() {
        return phase == Phase.OVER && fromRoots.isIdle();
    }

    /** Whether the roots are done, and yet some kept block may point to one that is not. */
    public final boolean isCatchingUp() {
        return phase != Phase.ROOTS && !fromRoots.isIdle();
    }

    public final boolean isKept(int ref) {
        return kept.get(ref);
    }

    public final boolean isHeld(int ref) {
        return held.get(ref);
    }

    /** The first held block from this ref on, or -1. */
    public final int nextHeld(int ref) {
        return held.nextSetBit(ref);
    }

    /** The wasted work to tell the pacer of, counted as under mark-sweep. */
    public final long liveVisits() {
        return (long) kept.cardinality() + held.cardinality() + refLimit / REFS_PER_VISIT;
    }

    /** For the report. */
    public final String progress() {
        return switch (phase) {
            case ROOTS -> "tracing from its roots";
            case HELD -> "tracing from what other nodes hold";
            case SWEEP, OVER -> "sweeping";
        };
    }

    private void advance() {
        if (nextRef >= refLimit) {
            phase = phase == Phase.ROOTS ? Phase.HELD : phase == Phase.HELD ? Phase.SWEEP : Phase.OVER;
            nextRef = 1;
            return;
        }
        int ref = nextRef++;
        if (!blocks.exists(ref)) {
            return;
        }
        if (phase == Phase.SWEEP) {
            context.visit();
            if (!isKept(ref) && !isHeld(ref)) {
                owner.demolish(ref);
            }
        } else if (phase == Phase.ROOTS && blocks.isRooted(ref)) {
            keep(ref);
        } else if (phase == Phase.HELD && blocks.isHeldRemotely(ref) && !isKept(ref) && !context.isCondemned(ref)) {
            startFromHeld(ref);
        }
    }
}
