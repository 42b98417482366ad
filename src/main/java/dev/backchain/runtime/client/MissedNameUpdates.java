package dev.backchain.runtime.client;

import dev.backchain.protocol.operation.NameOperation;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/**
 * The binds and unbinds of this client that a silent node has missed. If all nodes that knew of one are excluded, only
 * the client can keep the old binding from coming back.
 */
final class MissedNameUpdates {
    private static final int MAX_CONTESTED = 1 << 15;
    private static final int MAX_OTHERS = 1 << 12;

    /** Even the longest names then make a message of no more than 1 MiB. */
    private static final int NAMES_PER_BATCH = 256;

    /** The names of which a silent node is known to have an older binding. Other names cannot crowd these out. */
    private final Object2LongLinkedOpenHashMap<String> contested = new Object2LongLinkedOpenHashMap<>(0);

    private final Object2LongLinkedOpenHashMap<String> others = new Object2LongLinkedOpenHashMap<>(0);

    /** {@code answer} is the write's time, negated if the name is contested. */
    void add(String name, long answer) {
        boolean isContested = answer < 0 || contested.containsKey(name);
        long time = Math.max(Math.abs(answer), Math.max(contested.removeLong(name), others.removeLong(name)));
        Object2LongLinkedOpenHashMap<String> times = isContested ? contested : others;
        times.put(name, time);
        if (times.size() > (isContested ? MAX_CONTESTED : MAX_OTHERS)) {
            times.removeFirstLong();
        }
    }

    /** Has every running node told of them, and forgets them if that is all nodes. */
    void handOver(NodeStates nodes, IntFunction<Batch> batches, ObjIntConsumer<Batch> sender) {
        List<String> names = new ArrayList<>(contested.keySet());
        names.addAll(others.keySet());
        handOver(names, nodes, batches, sender);
    }

    /** The same for some of them. */
    void handOver(List<String> names, NodeStates nodes, IntFunction<Batch> batches, ObjIntConsumer<Batch> sender) {
        for (int first = 0; first < names.size(); first += NAMES_PER_BATCH) {
            List<String> part = names.subList(first, Math.min(names.size(), first + NAMES_PER_BATCH));
            for (int node : nodes.running()) {
                Batch batch = batches.apply(part.size());
                int life = nodes.life(node);
                part.forEach(name -> batch.add(
                        life, new NameOperation.Retire(name, Math.max(contested.getLong(name), others.getLong(name)))));
                sender.accept(batch, node);
            }
        }
        if (!names.isEmpty() && nodes.unreachable().length == 0) {
            names.forEach(contested::removeLong);
            names.forEach(others::removeLong);
        }
    }
}
