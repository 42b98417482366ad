package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.workload.run.Narrator;

/** Allocates the objects of a {@link LiveProgram}, each held by node 1, and makes the program's random choices. */
final class ObjectFactory {
    private static final int OBJECTS_PER_HOME = 16;
    private static final int SLOTS = 3;

    private final Cluster cluster;
    private final int expectedObjects;
    private final Narrator narrator;
    private long made;
    private long draws;

    ObjectFactory(Cluster cluster, int expectedObjects, Narrator narrator) {
        this.cluster = cluster;
        this.expectedObjects = expectedObjects;
        this.narrator = narrator;
    }

    Handle make() {
        return make(SLOTS);
    }

    /** Allocates on each node in turn, a few objects at a time. */
    Handle make(int slots) {
        if (made < expectedObjects && made % 1024 == 0) {
            narrator.progress("building", made, expectedObjects);
        }
        return make(slots, (int) (made++ / OBJECTS_PER_HOME % cluster.config().size()) + 1);
    }

    /** Allocates on that node, or on the last one if the cluster is smaller. */
    Handle makeOn(int node) {
        return make(SLOTS, Math.min(node, cluster.config().size()));
    }

    int randomBelow(int bound) {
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
