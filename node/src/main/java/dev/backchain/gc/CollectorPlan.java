package dev.backchain.gc;

import dev.backchain.heap.TrackingKind;
import java.util.List;
import java.util.Map;

/** A kind of collector: what it needs and promises, and how to make one for a node. */
public interface CollectorPlan {
    /** The garbage that must be gone once a cluster with no silent node has settled. */
    enum Promise {
        ALL,
        /** All but cycles that span nodes, and what they reach. */
        LOCAL_CYCLES,
        /** All but cycles, and what they reach. */
        ACYCLIC,
        NOTHING
    }

    /** What follows {@code --collector}. */
    String name();

    Promise promise(Map<String, String> options);

    /** What the heap must keep for it. {@code chosen} is the user's choice between backlinks and the backchain. */
    default TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.NONE;
    }

    /** The names of its own safeguards, which {@code --without} may switch off. */
    default List<String> safeguards() {
        return List.of();
    }

    Collector create(CollectorContext context);
}
