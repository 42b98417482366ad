package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** A graph in a cluster's heaps, built through the public API. At first each object's home has a handle on it. */
final class BuiltGraph {
    /** A call pipelines its batches, and its end is a pause for the nodes. */
    private static final int BATCHES_PER_CALL = 8;

    /** Hears of one part of all items. */
    interface Part {
        void run(int first, int end);
    }

    private final Cluster cluster;
    private final BulkCallsByNode couriers;
    private final Narrator narrator;
    private final int batchSize;
    private final Handle[] handles;

    BuiltGraph(Cluster cluster, Graph graph, Narrator narrator) {
        this.cluster = cluster;
        this.couriers = new BulkCallsByNode(cluster);
        this.narrator = narrator;
        this.batchSize = Bulk.itemsPerBatch(cluster.config());
        this.handles = new Handle[graph.size()];
        inParts("allocating", handles.length, (first, end) -> couriers.allocate(graph, first, end - first, handles));
        if (graph.isScattered()) {
            new Referrers(graph).store(linker(BATCHES_PER_CALL), narrator);
        } else {
            link(graph);
        }
    }

    /** It may have been closed. */
    Handle handle(int object) {
        return handles[object];
    }

    Linker linker(int batchesPerCall) {
        return new Linker(cluster, this, batchesPerCall * batchSize);
    }

    /** Hands every object to another node, and drops the handle that it had. */
    void handOver(int node) {
        inParts("sending", handles.length, (first, end) -> {
            List<Handle> sent = Arrays.asList(handles).subList(first, end);
            Handle[] received = couriers.send(sent, any -> node);
            couriers.close(sent);
            System.arraycopy(received, 0, handles, first, received.length);
        });
    }

    void drop(IntPredicate which) {
        inParts("dropping", handles.length, batchSize, (first, end) -> {
            List<Handle> dropped = new ArrayList<>(end - first);
            for (int object = first; object < end; object++) {
                if (which.test(object)) {
                    dropped.add(handles[object]);
                }
            }
            couriers.close(dropped);
        });
    }

    /** Cuts a task into parts that a small heap has room for, and tells of its progress. */
    void inParts(String task, int items, Part part) {
        inParts(task, items, BATCHES_PER_CALL * batchSize, part);
    }

    private void inParts(String task, int items, int most, Part part) {
        for (int first = 0, end; first < items; first = end) {
            end = first + Math.min(most, items - first);
            part.run(first, end);
            narrator.progress(task, end, items);
        }
    }

    private void link(Graph graph) {
        Linker linker = linker(BATCHES_PER_CALL);
        inParts("linking", handles.length, (first, end) -> {
            for (int object = first; object < end; object++) {
                for (int slot = 0, slots = graph.slots(object); slot < slots; slot++) {
                    int target = graph.target(object, slot);
                    if (target != Graph.NULL) {
                        linker.link(object, slot, target);
                    }
                }
            }
        });
        linker.finish();
    }
}
