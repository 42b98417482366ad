package dev.backchain.runtime.client;

import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.ObjLongConsumer;

/**
 * The binds and unbinds of this client that a silent node has missed. If all nodes that knew of one are excluded, only
 * the client can keep the old binding from coming back.
 */
final class Replacements {
    private static final int MAX_CONTESTED = 1 << 15;
    private static final int MAX_OTHERS = 1 << 12;

    /** Where a silent node is known to have an older binding. Other names cannot crowd these out. */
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

    int size() {
        return contested.size() + others.size();
    }

    void forEach(ObjLongConsumer<String> action) {
        contested.forEach(action::accept);
        others.forEach(action::accept);
    }

    void clear() {
        contested.clear();
        others.clear();
    }

    /** Has every running node told of them, and forgets them if that is all nodes. */
    void handOver(Roster roster, IntFunction<Batch> batches, ObjIntConsumer<Batch> sender) {
        if (size() == 0) {
            return;
        }
        for (int node : roster.running()) {
            Batch batch = batches.apply(size());
            int life = roster.life(node);
            forEach((name, time) -> batch.retire(life, name, time));
            sender.accept(batch, node);
        }
        if (roster.unreachable().length == 0) {
            clear();
        }
    }
}
