package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** A graph in a cluster's heaps, built through the public API. At first each object's home has a handle on it. */
final class BuiltGraph {
    /** A bulk call pipelines its batches, but the nodes idle between two calls. So each call gets several batches. */
    private static final int BATCHES_PER_CALL = 8;

    /** Works on the items from {@code first} up to but not including {@code end}. */
    interface Part {
        void run(int first, int end);
    }

    private final Cluster cluster;
    private final BulkCallsByNode bulkCalls;
    private final Narrator narrator;
    private final int batchSize;
    private final Handle[] handles;

    BuiltGraph(Cluster cluster, Graph graph, Narrator narrator) {
        this.cluster = cluster;
        this.bulkCalls = new BulkCallsByNode(cluster);
        this.narrator = narrator;
        this.batchSize = BulkSettings.itemsPerBatch(cluster.config());
        this.handles = new Handle[graph.size()];
        inParts("allocating", handles.length, (first, end) -> bulkCalls.allocate(graph, first, end - first, handles));
        if (graph.isScattered()) {
            new PointersByTarget(graph).store(linker(BATCHES_PER_CALL), narrator);
        } else {
            link(graph);
        }
    }

    /** The object's handle, which may have been closed. */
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
            Handle[] received = bulkCalls.send(sent, any -> node);
            bulkCalls.close(sent);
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
            bulkCalls.close(dropped);
        });
    }

    /** Splits a task into parts that even a small heap has room for, and reports its progress. */
    void inParts(String task, int items, Part part) {
        inParts(task, items, BATCHES_PER_CALL * batchSize, part);
    }

    private void inParts(String task, int items, int max, Part part) {
        for (int first = 0, end; first < items; first = end) {
            end = first + Math.min(max, items - first);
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
