package dev.backchain.gc.backlink;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Options;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/** Frees acyclic garbage at once, and finds cycles by searching backward from suspects. */
public final class BacklinkPlan implements CollectorPlan {
    static final String TOUCH = "touch";
    static final String SILENCE = "silence";
    static final String REQUEUE = "requeue";
    static final String SECOND_POLL = "second-poll";

    private static final String RANKS = "ranks";
    private static final String GAP_BITS = "gap-bits";
    private static final int DEFAULT_GAP_BITS = 30;
    private static final int MAX_GAP_BITS = 59;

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
    public List<? extends MessageKind> messageKinds() {
        return SearchMessage.types();
    }

    @Override
    public boolean searchesBackward() {
        return true;
    }

    @Override
    public boolean supportsWeakReferences() {
        return true;
    }

    @Override
    public boolean supportsMoving() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new BacklinkCollector(context, rankGap(context.options()));
    }

    @Override
    public List<String> options() {
        return List.of(RANKS, GAP_BITS);
    }

    @Override
    public void check(Map<String, String> options, int nodes) {
        rankGap(options);
    }

    /** The room to leave between neighbouring ranks, or 0 if ranks are switched off. */
    private static long rankGap(Map<String, String> options) {
        int bits = Options.number(options, GAP_BITS, MAX_GAP_BITS, DEFAULT_GAP_BITS);
        return Options.choice(options, RANKS, List.of("true", "false")).equals("true") ? 1L << bits : 0;
    }

    @Override
    public int workingBytesPerBlock() {
        return 80;
    }
}
