package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.Options;
import dev.backchain.gc.Reclaimer;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/** Reference counting (Collins, 1960): frees at once, and never frees a cycle. */
public final class RefcountPlan implements CollectorPlan {
    private static final String COUNT_BITS = "count-bits";

    /** No heap has enough slots to fill a count of this width. */
    private static final int NEVER_FULL_BITS = 31;

    @Override
    public String name() {
        return "refcount";
    }

    /** A count that reaches its maximum stays there, and its object is never freed. */
    @Override
    public Promise promise(Map<String, String> options) {
        return countBits(options) >= NEVER_FULL_BITS ? Promise.ACYCLIC : Promise.NOTHING;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.counts(countBits(options));
    }

    @Override
    public List<String> options() {
        return List.of(COUNT_BITS);
    }

    @Override
    public void check(Map<String, String> options, int nodes) {
        countBits(options);
    }

    @Override
    public boolean supportsWeakReferences() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        Reclaimer reclaimer = new Reclaimer(context);
        return new Collector() {
            @Override
            public void lost(int ref) {
                reclaimer.claim(ref);
            }

            @Override
            public boolean step(int budget) {
                return reclaimer.step(budget) > 0;
            }

            @Override
            public boolean isQuiet() {
                return reclaimer.isIdle();
            }
        };
    }

    private static int countBits(Map<String, String> options) {
        return Options.number(options, COUNT_BITS, Integer.SIZE, NEVER_FULL_BITS);
    }
}
