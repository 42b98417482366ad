package dev.backchain.collectors;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;

/** Builds graphs of objects with four slots, through the public API. */
final class Graphs {
    static final int NONE = -1;

    private Graphs() {}

    /** {@code target} takes an object's number and a slot, and gives the number of its target or {@link #NONE}. */
    static List<Handle> build(Cluster cluster, int size, IntUnaryOperator home, IntBinaryOperator target) {
        List<Handle> objects = new ArrayList<>();
        for (int object = 0; object < size; object++) {
            objects.add(cluster.node(home.applyAsInt(object)).allocate(4, 0));
        }
        for (int object = 0; object < size; object++) {
            for (int slot = 0; slot < 4; slot++) {
                int to = target.applyAsInt(object, slot);
                if (to != NONE) {
                    try (Handle near = objects.get(to).send(home.applyAsInt(object))) {
                        objects.get(object).set(slot, near);
                    }
                }
            }
        }
        return objects;
    }

    static Stats dropAtOnce(Cluster cluster, List<Handle> handles) {
        cluster.setAutomaticSearch(false);
        handles.forEach(Handle::close);
        cluster.setAutomaticSearch(true);
        cluster.settle();
        return cluster.stats();
    }
}
