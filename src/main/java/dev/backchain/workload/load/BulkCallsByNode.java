package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/** Sorts the handles of many nodes into the API's bulk calls, each of which is one node's. */
record BulkCallsByNode(Cluster cluster) {
    /** A bulk call waits, so fewer handles than this go one by one and side by side. */
    private static final int LEAST_FOR_BULK = 128;

    /** The numbers below {@code count}, by their key, in order. */
    static Int2ObjectMap<IntList> group(int count, IntUnaryOperator keys) {
        Int2ObjectMap<IntList> groups = new Int2ObjectLinkedOpenHashMap<>();
        for (int i = 0; i < count; i++) {
            groups.computeIfAbsent(keys.applyAsInt(i), first -> new IntArrayList())
                    .add(i);
        }
        return groups;
    }

    static List<Handle> pick(IntList indexes, IntFunction<Handle> handles) {
        List<Handle> picked = new ArrayList<>(indexes.size());
        for (int i = 0; i < indexes.size(); i++) {
            picked.add(handles.apply(indexes.getInt(i)));
        }
        return picked;
    }

    /** Allocates the objects from {@code first} on, each at its home. */
    void allocate(Graph graph, int first, int count, Handle[] into) {
        List<Runnable> waits = new ArrayList<>();
        group(count, i -> graph.home(first + i)).forEach((home, group) -> {
            int slots = graph.slots(first + group.getInt(0));
            int bytes = graph.scalarBytes(first + group.getInt(0));
            if (group.size() >= LEAST_FOR_BULK
                    && group.intStream()
                            .allMatch(i -> graph.slots(first + i) == slots && graph.scalarBytes(first + i) == bytes)) {
                spread(cluster.node(home).allocateAll(group.size(), slots, bytes), group, into, first);
            } else {
                group.forEach(i -> {
                    Pending<Handle> made =
                            cluster.node(home).allocateAsync(graph.slots(first + i), graph.scalarBytes(first + i));
                    waits.add(() -> into[first + i] = made.await());
                });
            }
        });
        waits.forEach(Runnable::run);
    }

    /** Returns the receivers' handles, in the same order. */
    Handle[] send(List<Handle> handles, IntUnaryOperator receivers) {
        Handle[] received = new Handle[handles.size()];
        List<Runnable> waits = new ArrayList<>();
        group(handles.size(), i -> handles.get(i).node() << Short.SIZE | receivers.applyAsInt(i))
                .forEach((route, group) -> {
                    int to = receivers.applyAsInt(group.getInt(0));
                    if (group.size() >= LEAST_FOR_BULK) {
                        spread(
                                cluster.node(route >>> Short.SIZE).sendAll(pick(group, handles::get), to),
                                group,
                                received,
                                0);
                    } else {
                        group.forEach(i -> {
                            Pending<Handle> sent = handles.get(i).sendAsync(to);
                            waits.add(() -> received[i] = sent.await());
                        });
                    }
                });
        waits.forEach(Runnable::run);
        return received;
    }

    void close(List<Handle> handles) {
        group(handles.size(), i -> handles.get(i).node())
                .forEach((node, group) -> cluster.node(node).closeAll(pick(group, handles::get)));
    }

    private static void spread(List<Handle> handles, IntList indexes, Handle[] into, int offset) {
        for (int i = 0; i < indexes.size(); i++) {
            into[offset + indexes.getInt(i)] = handles.get(i);
        }
    }
}
