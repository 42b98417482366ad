package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.runtime.client.Client;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Narrator;
import java.util.function.IntPredicate;

/** A graph in a cluster's heaps. At first each object's home has a handle on it. */
final class BuiltGraph {
    private final Client client;
    private final Narrator narrator;
    private final Bulk bulk;
    private final int batchSize;
    private final int size;

    /** For each object, side by side so that one cache line has both: the life that holds it, and the handle or 0. */
    private final int[] holds;

    BuiltGraph(Cluster cluster, Graph graph, Narrator narrator) {
        this.client = cluster.controller().client();
        this.narrator = narrator;
        this.bulk = new Bulk(client, cluster.config(), narrator);
        this.batchSize = Bulk.itemsPerBatch(cluster.config());
        this.size = graph.size();
        this.holds = new int[2 * size];
        allocate(graph);
        if (graph.isScattered()) {
            new Referrers(graph).store(linker(), narrator);
        } else {
            link(graph);
        }
    }

    int size() {
        return size;
    }

    int holder(int object) {
        return holds[2 * object];
    }

    int handle(int object) {
        return holds[2 * object + 1];
    }

    Linker linker() {
        return new Linker(client, this, batchSize);
    }

    /** Hands every object to another node, and drops the handle that it had. */
    void handOver(int node) {
        int life = client.roster().life(node);
        bulk.forEach(
                "sending",
                size,
                (batch, object) -> {
                    batch.send(holder(object), handle(object), life);
                    batch.drop(holder(object), handle(object));
                },
                (batch, index, object) -> hold(object, life, batch.handle(2 * index)));
    }

    void drop(IntPredicate which) {
        bulk.forEach("dropping", size, (batch, object) -> {
            if (handle(object) != 0 && which.test(object)) {
                batch.drop(holder(object), handle(object));
                hold(object, holder(object), 0);
            }
        });
    }

    private void hold(int object, int life, int handle) {
        holds[2 * object] = life;
        holds[2 * object + 1] = handle;
    }

    private void allocate(Graph graph) {
        int[] lives = new int[client.roster().nodes() + 1];
        for (int node = 1; node < lives.length; node++) {
            lives[node] = client.roster().life(node);
        }
        bulk.forEach(
                "allocating",
                size,
                (batch, object) ->
                        batch.allocate(lives[graph.home(object)], graph.slots(object), graph.scalarBytes(object)),
                (batch, index, object) -> hold(object, batch.answerer(index), batch.handle(index)));
    }

    private void link(Graph graph) {
        Linker linker = linker();
        for (int object = 0; object < size; object++) {
            for (int slot = 0, slots = graph.slots(object); slot < slots; slot++) {
                int target = graph.target(object, slot);
                if (target != Graph.NULL) {
                    linker.link(object, slot, target);
                }
            }
            if (object % batchSize == 0) {
                narrator.progress("linking", object, size);
            }
        }
        linker.finish();
    }
}
