package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import java.util.Map;

/** Frees nothing: the baseline for what collecting costs. */
public final class NonePlan implements CollectorPlan {
    @Override
    public String name() {
        return "none";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.NOTHING;
    }

    @Override
    public boolean supportsWeakReferences() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new Collector() {
            @Override
            public boolean step(int budget) {
                return false;
            }

            @Override
            public boolean isQuiet() {
                return true;
            }
        };
    }
}
