package dev.backchain.gc;

import dev.backchain.heap.TrackingKind;
import java.util.Map;

/** Reference counting (Collins, 1960): frees at once, and never frees a cycle. */
public final class RefcountPlan implements CollectorPlan {
    @Override
    public String name() {
        return "refcount";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ACYCLIC;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.counts(Integer.SIZE - 1);
    }

    @Override
    public Collector create(CollectorContext context) {
        Reclaimer reclaimer = new Reclaimer(context.heap());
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
}
