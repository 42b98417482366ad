package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import java.util.List;
import java.util.Map;

/**
 * The collectors that trace each node alone. They treat remote backlinks as roots, and so never free a cycle across
 * nodes.
 */
public final class TracingPlan implements CollectorPlan {
    static final String BARRIER = "barrier";

    private final String name;
    private final boolean copies;
    private final boolean incremental;

    private TracingPlan(String name, boolean copies, boolean incremental) {
        this.name = name;
        this.copies = copies;
        this.incremental = incremental;
    }

    /** Dijkstra, Lamport, Martin, Scholten and Steffens. */
    public static TracingPlan tricolor() {
        return new TracingPlan("tricolor", false, true);
    }

    /** Fenichel and Yochelson's two spaces, with Cheney's scan. */
    public static TracingPlan copying() {
        return new TracingPlan("copying", true, false);
    }

    /** After Baker. */
    public static TracingPlan incrementalCopying() {
        return new TracingPlan("incremental-copying", true, true);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.LOCAL_CYCLES;
    }

    @Override
    public List<String> safeguards() {
        return incremental ? List.of(BARRIER) : List.of();
    }

    @Override
    public boolean copies() {
        return copies;
    }

    @Override
    public boolean supportsWeakReferences() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new TracingCollector(
                context, copies ? new CopyingTracer(context) : new TricolorTracer(context), incremental);
    }
}
