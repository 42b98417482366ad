package dev.backchain.gc;

import dev.backchain.heap.TrackingKind;
import dev.backchain.plugin.Plan;
import java.util.List;
import java.util.Map;

/**
 * A kind of collector: what it needs and promises, and how to make one for a node. A plan on the class path is found
 * through {@link java.util.ServiceLoader}.
 */
public interface CollectorPlan extends Plan {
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
    @Override
    String name();

    /** What the checker holds it to, besides never freeing a reachable object. */
    Promise promise(Map<String, String> options);

    /** Makes the collector of one node. */
    Collector create(CollectorContext context);

    /** What the heap must keep for it. {@code chosen} is the user's choice between backlinks and the backchain. */
    default TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
        return TrackingKind.NONE;
    }

    /** The keys that {@code --option} may give it. A key that no plan of the cluster lists is refused. */
    @Override
    default List<String> options() {
        return List.of();
    }

    /** Throws {@link IllegalArgumentException}, with the reason, for a value or a cluster that it cannot work with. */
    @Override
    default void check(Map<String, String> options, int nodes) {}

    /** The names of its own safeguards, which {@code --without} may switch off. */
    @Override
    default List<String> safeguards() {
        return List.of();
    }

    /** The kinds of record that it sends, in the order of their ordinals. */
    default List<? extends MessageKind> messageKinds() {
        return List.of();
    }

    /**
     * Whether programs may use weak references. That is safe as it is for a collector that decides on each node alone. One
     * that decides across nodes must use {@link CollectorContext#weakGuard}.
     */
    default boolean supportsWeakReferences() {
        return false;
    }

    /** Internal. Whether objects can move under it. That takes backlinks, which turn an object's referrers to a proxy. */
    default boolean supportsMoving() {
        return false;
    }

    /** Internal. Whether its heap is two semispaces, which leaves no choice of allocator. */
    default boolean copies() {
        return false;
    }

    /** The JVM's memory to keep free for each block, for the queues and tables of a collection of them all. */
    default int workingBytesPerBlock() {
        return 128;
    }

    /** Internal. Whether it can show a backward search from one object. */
    default boolean searchesBackward() {
        return false;
    }
}
