package dev.backchain.gc.backlink;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/** Frees acyclic garbage at once, and finds cycles by searching backward from suspects. */
public final class BacklinkPlan implements CollectorPlan {
    static final String TOUCH = "touch";
    static final String SILENCE = "silence";
    static final String REQUEUE = "requeue";
    static final String SECOND_POLL = "second-poll";

    @Override
    public String name() {
        return "backlink";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ALL;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return chosen;
    }

    @Override
    public List<String> safeguards() {
        return List.of(TOUCH, SILENCE, REQUEUE, SECOND_POLL);
    }

    @Override
    public boolean searchesBackward() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new BacklinkCollector(context);
    }
}
