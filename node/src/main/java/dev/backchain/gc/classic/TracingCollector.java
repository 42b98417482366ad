package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Sweep;
import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import org.jspecify.annotations.Nullable;

/**
 * Traces one node's heap from its roots and remote backlinks, and frees the rest. Either the program stops meanwhile,
 * or a barrier reaches every white block that gains a reference, so that no scanned block comes to point to a white
 * one.
 */
final class TracingCollector implements Collector {
    /** Scanning this many master pointers costs about as much as examining one block. */
    private static final int REFS_PER_VISIT = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final Tracer tracer;
    private final Pacer pacer;
    private final boolean incremental;
    private final boolean barrier;

    /** The blocks that the barrier would have reached, if it is switched off. */
    private final IntSet missed = new IntLinkedOpenHashSet(0);

    private boolean mayHaveGarbage;
    private boolean tracing;
    private @Nullable Sweep sweep;
    private int nextRoot;
    private int rootLimit;
    private long extraBudget;
    private long blocksAtBegin;
    private long freedAtBegin;

    TracingCollector(CollectorContext context, Tracer tracer, boolean incremental) {
        this.context = context;
        this.heap = context.heap();
        this.tracer = tracer;
        this.pacer = new Pacer(context);
        this.incremental = incremental;
        this.barrier = context.keeps(TracingPlan.BARRIER);
    }

    @Override
    public void created(int ref) {
        int units = tracer.created(ref);
        extraBudget += tracing ? units : 0;
    }

    @Override
    public void storing(int source, int target) {
        gained(target);
    }

    /** During the sweep only a white proxy can gain a reference, when its object is sent here again. */
    @Override
    public void gained(int ref) {
        if (isCollecting() && isWhite(ref)) {
            if (barrier || !tracing) {
                tracer.reach(ref);
            } else {
                missed.add(ref);
            }
        }
    }

    @Override
    public void lost(int ref) {
        mayHaveGarbage = mayHaveGarbage || !isRoot(ref);
    }

    @Override
    public boolean step(int budget) {
        pacer.watch();
        if (tracing) {
            trace((int) Math.min(budget + extraBudget, Integer.MAX_VALUE));
            extraBudget = 0;
        } else if (sweep != null) {
            if (sweep.step(budget)) {
                end();
            }
        } else if (wantsCollection() && context.nowNanos() >= pacer.dueAtNanos()) {
            begin();
        } else {
            return false;
        }
        return true;
    }

    @Override
    public boolean isQuiet() {
        return !isCollecting() && !wantsCollection();
    }

    @Override
    public long wakeAtNanos() {
        return wantsCollection() ? pacer.dueAtNanos() : Long.MAX_VALUE;
    }

    @Override
    public void hurry() {
        if (wantsCollection()) {
            pacer.hurry();
        }
    }

    private void begin() {
        context.setStopped(!incremental);
        context.countPass();
        tracer.begin();
        tracing = true;
        mayHaveGarbage = false;
        nextRoot = 1;
        rootLimit = heap.refLimit();
        freedAtBegin = heap.freedBlocks();
        blocksAtBegin = heap.objects() + heap.proxies();
    }

    private void trace(int budget) {
        int left = budget - tracer.trace(budget);
        while (left > 0 && nextRoot < rootLimit) {
            int ref = nextRoot++;
            left--;
            if (heap.exists(ref) && isRoot(ref) && isWhite(ref)) {
                tracer.reach(ref);
                left -= tracer.trace(left);
            }
        }
        if (left > 0) {
            tracing = false;
            condemnMissed();
            sweep = new Sweep(context, tracer.whiteMark());
        }
    }

    /**
     * Without the barrier, live blocks stay white. They are condemned, so that the checker reports the error. But they
     * are only emptied and not freed, or the run would crash on a dangling pointer before that report.
     */
    private void condemnMissed() {
        if (missed.isEmpty()) {
            return;
        }
        missed.forEach(ref -> {
            if (isWhite(ref)) {
                if (!heap.isProxy(ref) && !heap.isDying(ref)) {
                    context.condemn(ref);
                }
                for (int i = 0; i < heap.slots(ref); i++) {
                    heap.replaceSlotSilently(ref, i, 0);
                }
                tracer.reach(ref);
                mayHaveGarbage = true;
            }
        });
        missed.clear();
        tracer.trace(Integer.MAX_VALUE);
        tracer.repairSlots();
    }

    private void end() {
        sweep = null;
        tracer.end();
        pacer.ended(blocksAtBegin - (heap.freedBlocks() - freedAtBegin) + rootLimit / REFS_PER_VISIT);
        context.setStopped(false);
    }

    private boolean isCollecting() {
        return tracing || sweep != null;
    }

    private boolean wantsCollection() {
        return mayHaveGarbage && context.isAutomatic();
    }

    private boolean isRoot(int ref) {
        return heap.isRooted(ref) || heap.isHeldRemotely(ref);
    }

    private boolean isWhite(int ref) {
        return heap.mark(ref) == tracer.whiteMark();
    }
}
