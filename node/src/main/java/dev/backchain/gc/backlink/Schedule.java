package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;

/**
 * When this node starts its next pass, and of which manner. Once a thorough pass has wasted much work on live objects,
 * the next one has to wait; quick ones go on meanwhile, so that new garbage need not.
 */
final class Schedule {
    private final CollectorContext context;
    private final Suspects suspects;
    private final Pacer thorough;
    private final Pacer quick;
    private boolean thoroughIsCostly;

    Schedule(CollectorContext context, Suspects suspects) {
        this.context = context;
        this.suspects = suspects;
        this.thorough = new Pacer(context);
        this.quick = new Pacer(context);
    }

    /** Call in every step. */
    void watch() {
        thorough.watch();
        quick.watch();
    }

    boolean wantsPass() {
        return !suspects.isEmpty() && context.isAutomatic();
    }

    void hurry() {
        thorough.hurry();
        quick.hurry();
    }

    long dueAtNanos() {
        if (!wantsPass()) {
            return Long.MAX_VALUE;
        }
        boolean quickWillDo = thoroughIsCostly && suspects.hasNews() && !suspects.needInsistence();
        return Math.min(thorough.dueAtNanos(), quickWillDo ? quick.dueAtNanos() : Long.MAX_VALUE);
    }

    /** Of the pass that is due. */
    int manner() {
        if (context.nowNanos() < thorough.dueAtNanos()) {
            return Passes.QUICK;
        }
        return suspects.needInsistence() ? Passes.INSISTENT : Passes.THOROUGH;
    }

    void ended(int manner, long foundLive) {
        quick.ended(manner == Passes.QUICK ? foundLive : 0);
        if (manner != Passes.QUICK) {
            thorough.ended(foundLive);
            thoroughIsCostly = foundLive > context.pace().stepBudget();
        }
    }
}
