package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import java.util.BitSet;

/**
 * One incremental collection of one node, with its marks beside the heap. It finds what the roots <em>keep</em>, then what
 * only other nodes <em>hold</em>, and demolishes the rest.
 *
 * <p>Its owner calls {@link #keep} for each block that gains a reference. Everything else waits until all that such a
 * block reaches is kept too, so a block that is not kept has had no new referrer since the trace began.
 */
public class LocalTrace {
    /** Passing over a master pointer costs about this much less than marking a block. */
    private static final int REFS_PER_VISIT = 8;

    private enum Phase {
        ROOTS,
        ENTRIES,
        SWEEP,
        OVER
    }

    protected final CollectorContext context;
    protected final Blocks blocks;

    private final CycleCollector owner;
    private final BitSet kept = new BitSet();
    private final BitSet held = new BitSet();
    private final IncrementalTraversal fromRoots;
    private final IncrementalTraversal fromEntries;
    private final int refLimit;
    private Phase phase = Phase.ROOTS;
    private int nextRef = 1;

    public LocalTrace(CycleCollector owner) {
        this.owner = owner;
        this.context = owner.context;
        this.blocks = owner.blocks;
        this.fromRoots = new IncrementalTraversal(context, ref -> true, (source, target) -> keep(target));
        this.fromEntries = new IncrementalTraversal(context, ref -> !isKept(ref), (source, target) -> {
            if (!isKept(target)) {
                reachFromEntry(target);
            }
        });
        this.refLimit = blocks.refLimit();
        context.countPass();
    }

    /** A root reaches this block, or the program has used it. */
    protected void onKept(int ref) {}

    /** Starts from an object that another node holds and no root here reaches. */
    protected void enter(int ref) {
        reachFromEntry(ref);
    }

    /** A pointer from what is held leads to a block that is not kept. */
    protected void reachFromEntry(int ref) {
        if (!isHeld(ref)) {
            hold(ref);
        }
    }

    /** All that has been given to {@link #hold} is traced. Returns whether that has left more to do before the next entry. */
    protected boolean carryOn() {
        return false;
    }

    /** Marks a block as held, and follows its pointers. */
    protected final void hold(int ref) {
        held.set(ref);
        fromEntries.add(ref);
    }

    public final void created(int ref) {
        kept.set(ref);
    }

    /** Returns whether that is news. */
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
            } else if (!fromEntries.isIdle()) {
                used += fromEntries.step(budget - used);
            } else {
                used++;
                if (phase != Phase.ENTRIES || !carryOn()) {
                    advance();
                }
            }
        }
        return used;
    }

    /** It is over, and has followed up all that has been kept since. */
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

    /** What the pacer is charged, as under mark-sweep. */
    public final long liveVisits() {
        return (long) kept.cardinality() + held.cardinality() + refLimit / REFS_PER_VISIT;
    }

    /** For the report. */
    public final String progress() {
        return switch (phase) {
            case ROOTS -> "tracing from its roots";
            case ENTRIES -> "tracing from what other nodes hold";
            case SWEEP, OVER -> "sweeping";
        };
    }

    private void advance() {
        if (nextRef >= refLimit) {
            phase = phase == Phase.ROOTS ? Phase.ENTRIES : phase == Phase.ENTRIES ? Phase.SWEEP : Phase.OVER;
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
        } else if (phase == Phase.ENTRIES && blocks.isHeldRemotely(ref) && !isKept(ref) && !context.isCondemned(ref)) {
            enter(ref);
        }
    }
}
