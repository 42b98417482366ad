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

/**
 * Makes bulk calls for handles of many nodes. Each call of the API acts on one node, so the handles are grouped first.
 */
record BulkCallsByNode(Cluster cluster) {
    /** A bulk call blocks, so groups smaller than this use asynchronous single calls, which can overlap. */
    private static final int MIN_FOR_BULK = 128;

    /** Groups the indexes from 0 to {@code count - 1} by their keys, and keeps their order. */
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
            if (group.size() >= MIN_FOR_BULK
                    && group.intStream()
                            .allMatch(i -> graph.slots(first + i) == slots && graph.scalarBytes(first + i) == bytes)) {
                scatter(cluster.node(home).allocateAll(group.size(), slots, bytes), group, into, first);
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
                    if (group.size() >= MIN_FOR_BULK) {
                        scatter(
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

    private static void scatter(List<Handle> handles, IntList indexes, Handle[] into, int offset) {
        for (int i = 0; i < indexes.size(); i++) {
            into[offset + indexes.getInt(i)] = handles.get(i);
        }
    }
}
