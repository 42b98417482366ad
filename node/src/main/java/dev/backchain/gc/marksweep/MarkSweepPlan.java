package dev.backchain.gc.marksweep;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Options;
import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/** Mark and sweep (McCarthy, 1960) over the whole cluster, with the world stopped. */
public final class MarkSweepPlan implements CollectorPlan {
    private static final String MARKER = "marker";
    private static final String COMPACT = "compact";
    private static final String STACK_SIZE = "stack-size";
    private static final String HYBRID = "hybrid";
    private static final String SCHORR_WAITE = "schorr-waite";

    /**
     * A stack of this size can overflow only about 32 times, which keeps the total cost of the hybrid's scans linear.
     */
    private static final int BLOCKS_PER_STACK_ENTRY = 32;

    @Override
    public String name() {
        return "mark-sweep";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ALL;
    }

    @Override
    public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return markerName(options).equals(SCHORR_WAITE) ? TrackingKind.SPARE_WORD : TrackingKind.NONE;
    }

    @Override
    public List<String> options() {
        return List.of(MARKER, COMPACT, STACK_SIZE);
    }

    @Override
    public void check(Map<String, String> options, int nodes) {
        compacts(options);
        stackSize(options, 0);
        if (!markerName(options).equals(HYBRID) && options.containsKey(STACK_SIZE)) {
            throw new IllegalArgumentException("only the hybrid marker has a " + STACK_SIZE);
        }
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return MarkMessage.Kind.ALL;
    }

    @Override
    public boolean supportsWeakReferences() {
        return true;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new MarkSweepCollector(context);
    }

    static boolean compacts(Map<String, String> options) {
        return Options.flag(options, COMPACT);
    }

    static Marker marker(CollectorContext context, Marks marks) {
        return switch (markerName(context.options())) {
            case SCHORR_WAITE -> new ReversalMarker(context.heap(), marks);
            case HYBRID ->
                new StackMarker(
                        context,
                        marks,
                        stackSize(context.options(), context.heap().refLimit()));
            case "scan" -> new StackMarker(context, marks, 0);
            default -> new StackMarker(context, marks, Integer.MAX_VALUE);
        };
    }

    private static String markerName(Map<String, String> options) {
        return Options.choice(options, MARKER, List.of("stack", "scan", HYBRID, SCHORR_WAITE));
    }

    private static int stackSize(Map<String, String> options, int blocks) {
        return Options.number(options, STACK_SIZE, Integer.MAX_VALUE, 1 + blocks / BLOCKS_PER_STACK_ENTRY);
    }
}
