package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/**
 * The plan of a {@link CycleCollector}. It needs reference counts that cannot overflow, and promises to free all
 * garbage.
 */
public abstract class CyclePlan implements CollectorPlan {
    /** The safeguard that whatever the program uses during a collection counts as live. */
    public static final String TOUCH = "touch";

    @Override
    public List<String> safeguards() {
        return List.of(TOUCH);
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ALL;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.counts(Integer.SIZE);
    }
}
