package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.workload.run.Narrator;

/** Makes the objects of a {@link LiveProgram}, each held by node 1, and its random choices. */
final class ObjectFactory {
    private static final int RUN = 16;
    private static final int SLOTS = 3;

    private final Cluster cluster;
    private final int expected;
    private final Narrator narrator;
    private long made;
    private long draws;

    ObjectFactory(Cluster cluster, int expected, Narrator narrator) {
        this.cluster = cluster;
        this.expected = expected;
        this.narrator = narrator;
    }

    Handle make() {
        return make(SLOTS);
    }

    /** The home changes after each run of objects. */
    Handle make(int slots) {
        if (made < expected && made % 1024 == 0) {
            narrator.progress("building", made, expected);
        }
        return make(slots, (int) (made++ / RUN % cluster.config().size()) + 1);
    }

    /** On this node, or in a smaller cluster the last. */
    Handle makeOn(int node) {
        return make(SLOTS, Math.min(node, cluster.config().size()));
    }

    int below(int bound) {
        return Placement.draw(cluster.config().seed(), draws++, bound);
    }

    private Handle make(int slots, int home) {
        Handle object = cluster.node(home).allocate(slots, Long.BYTES);
        if (home == 1) {
            return object;
        }
        try (object) {
            return object.send(1);
        }
    }
}
