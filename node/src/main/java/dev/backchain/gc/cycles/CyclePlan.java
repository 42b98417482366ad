package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.heap.TrackingKind;
import java.util.Map;

/** The plan of a {@link CycleCollector}: it needs counts that never stick, and promises all garbage. */
public abstract class CyclePlan implements CollectorPlan {
    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ALL;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.counts(Integer.SIZE);
    }
}
