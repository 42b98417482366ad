package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.Options;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/**
 * Reclamation by call level (Rump, 1980). It frees by level and not by reachability, so it makes no promise about
 * garbage.
 */
public final class LevelsPlan implements CollectorPlan {
    private static final String PROMOTE = "promote";

    @Override
    public String name() {
        return "levels";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.NOTHING;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.SPARE_WORD;
    }

    @Override
    public List<String> options() {
        return List.of(PROMOTE);
    }

    @Override
    public void check(Map<String, String> options, int nodes) {
        Options.flag(options, PROMOTE);
        if (nodes > 1) {
            throw new IllegalArgumentException(
                    "it follows the calls of one program, so it needs one node (--nodes 1), not " + nodes);
        }
    }

    @Override
    public Collector create(CollectorContext context) {
        return new LevelsCollector(context, Options.flag(context.options(), PROMOTE));
    }
}
