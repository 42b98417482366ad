package dev.backchain.gc.cycles;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Reclaimer;
import dev.backchain.heap.Blocks;

/**
 * The common part of the collectors that find cycles by going forward. It frees acyclic garbage by reference counts,
 * keeps the suspects, and starts a collection when the {@link Pacer} allows. So its subclasses differ from each other,
 * and from the backward search, only in how they find cycles.
 */
public abstract class CycleCollector implements Collector {
    protected final CollectorContext context;
    protected final Blocks blocks;
    protected final Reclaimer reclaimer;
    protected final Pacer pacer;
    protected final SuspectSet suspects;
    protected final boolean heedsTouches;

    /** When a collection was first wanted since the last one started. */
    private long wantedAtNanos = Long.MAX_VALUE;

    protected CycleCollector(CollectorContext context) {
        this.context = context;
        this.blocks = context.blocks();
        this.reclaimer = new Reclaimer(context);
        this.pacer = new Pacer(context);
        this.suspects = new SuspectSet(context);
        this.heedsTouches = context.keeps(CyclePlan.TOUCH);
    }

    /** Whether a collection should start as soon as the pacer allows. */
    protected abstract boolean wantsCollection();

    /** Must leave {@link #wantsCollection} false, or some work under way. */
    protected abstract void startCollection();

    /** Does about {@code budget} units of the work under way, and returns whether there was any. */
    protected abstract boolean work(int budget);

    protected abstract boolean hasWork();

    @Override
    public void lost(int ref) {
        if (!reclaimer.claim(ref)) {
            suspects.add(ref);
        }
    }

    @Override
    public void freeing(int ref) {
        suspects.remove(ref);
    }

    @Override
    public final boolean step(int budget) {
        pacer.watch();
        int used = reclaimer.step(budget);
        wantedAtNanos = mayCollect() ? Math.min(wantedAtNanos, context.nowNanos()) : Long.MAX_VALUE;
        // A collection waits for the reclaimer, which frees most suspects anyway.
        boolean starts = reclaimer.isIdle() && context.nowNanos() >= wakeAtNanos();
        if (starts) {
            wantedAtNanos = Long.MAX_VALUE;
            startCollection();
        }
        return work(budget - used / 2) || starts || used > 0;
    }

    @Override
    public final boolean isQuiet() {
        return reclaimer.isIdle() && !hasWork() && !mayCollect();
    }

    @Override
    public final long wakeAtNanos() {
        return mayCollect() ? pacer.dueAtNanos(Math.min(wantedAtNanos, context.nowNanos())) : Long.MAX_VALUE;
    }

    @Override
    public void hurry() {
        if (mayCollect()) {
            pacer.hurry();
        }
    }

    /**
     * Starts to free a block that was found dead. A proxy is left alone, and goes with the last object that points to
     * it.
     */
    public final void demolish(int ref) {
        if (!blocks.isProxy(ref)) {
            suspects.remove(ref);
            reclaimer.demolish(ref);
        }
    }

    private boolean mayCollect() {
        return context.isAutomatic() && wantsCollection();
    }
}
