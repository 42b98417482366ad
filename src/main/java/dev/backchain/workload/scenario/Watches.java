package dev.backchain.workload.scenario;

import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What {@code watch} and {@code watch-change} wait for. Neither holds up a {@code settle}, which reports those that have ended. */
final class Watches {
    /** The node is {@link Statement#ANY_NODE} for the end of the object. */
    private record Key(int node, String label) {}

    /** {@code report} throws what the wait has failed with. */
    private record Watch(Pending<?> pending, Supplier<String> report) {}

    private final Map<Key, Watch> open = new LinkedHashMap<>();

    void watchEnd(String label, Supplier<Pending<?>> whenFreed) {
        open.computeIfAbsent(new Key(Statement.ANY_NODE, label), first -> {
            Pending<?> pending = whenFreed.get();
            return new Watch(pending, () -> {
                pending.await();
                return "the home of " + label + " reports that it is freed";
            });
        });
    }

    /** Takes the place of the node's earlier watch on that object. */
    void watchChange(Statement.WatchChange watch, Handle handle) {
        Pending<Long> pending = handle.whenChanged(0, watch.from());
        Watch earlier = open.put(
                new Key(watch.node(), watch.label()),
                new Watch(
                        pending,
                        () -> "node " + watch.node() + " hears that " + watch.label() + " = " + pending.await()));
        if (earlier != null) {
            earlier.pending.cancel();
        }
    }

    /** Removes the watches that have ended, and returns their reports. */
    List<Supplier<String>> takeEnded() {
        List<Supplier<String>> reports = new ArrayList<>();
        open.values().removeIf(watch -> watch.pending.isDone() && reports.add(watch.report));
        return reports;
    }
}
