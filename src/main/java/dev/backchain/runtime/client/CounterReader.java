package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.client.ClusterCounters.Condition;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.MessageNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Gathers the nodes' counters, and remembers the last ones of every life that has ended. */
public final class CounterReader {
    private final ControlContext context;
    private final Map<Integer, Counters> lastByLife = new ConcurrentHashMap<>();

    private final List<Runnable> resetListeners = new CopyOnWriteArrayList<>();
    private final List<Runnable> programEndListeners = new CopyOnWriteArrayList<>();
    private volatile boolean hasBeenRead;

    CounterReader(ControlContext context) {
        this.context = context;
    }

    /** Whether anybody has called {@link #read}. */
    public boolean hasBeenRead() {
        return hasBeenRead;
    }

    public ClusterCounters read() {
        hasBeenRead = true;
        NodeStates states = context.nodeStates();
        fetch(false, states.running());
        for (int node = 1; node <= states.nodes(); node++) {
            lastByLife.putIfAbsent(states.life(node), Counters.getDefaultInstance());
        }
        List<ClusterCounters.Entry> entries = new ArrayList<>();
        lastByLife.forEach((life, counters) -> entries.add(new ClusterCounters.Entry(life, condition(life), counters)));
        entries.sort(Comparator.comparingInt((ClusterCounters.Entry entry) -> Ids.node(entry.life()))
                .thenComparingInt(ClusterCounters.Entry::life));
        return new ClusterCounters(entries, new MessageNames(context.config().plans()));
    }

    /** The visits of the running nodes, for less than {@link #read} costs. */
    public long visited() {
        return context
                .ask(Query.newBuilder().setProgress(false), context.nodeStates().running())
                .values()
                .stream()
                .mapToLong(report -> report.getProgress().getVisited())
                .sum();
    }

    /** Starts the counts of messages, visits and pauses again from zero. */
    public void reset() {
        fetch(true, context.nodeStates().running());
        // The lives that have stopped cannot be told.
        lastByLife.replaceAll((life, last) -> last.toBuilder()
                .clearMutatorMessages()
                .clearCollectorMessages()
                .clearSearchMessages()
                .clearSent()
                .clearFrames()
                .clearFrameBytes()
                .clearVisited()
                .clearInvalidations()
                .clearPasses()
                .clearPauses()
                .build());
        resetListeners.forEach(Runnable::run);
    }

    /** Adds a listener, which runs after each {@link #reset}. */
    public void onReset(Runnable listener) {
        resetListeners.add(listener);
    }

    /** Says that the program has ended, and that the handles which it has left open are about to be closed. */
    public void programEnded() {
        programEndListeners.forEach(Runnable::run);
    }

    public void onProgramEnd(Runnable listener) {
        programEndListeners.add(listener);
    }

    /** Keeps the counters of a node that is about to be stopped. */
    void saveLast(int life) {
        try {
            fetch(false, Ids.node(life));
        } catch (EnvironmentFailure stalled) {
            // It must be possible to stop a node that hangs, so its last known counters will do.
            lastByLife.putIfAbsent(life, Counters.getDefaultInstance());
        }
    }

    private void fetch(boolean thenReset, int... nodes) {
        context.ask(Query.newBuilder().setCounters(thenReset), nodes)
                .forEach((node, report) -> lastByLife.put(context.nodeStates().life(node), report.getCounters()));
    }

    private Condition condition(int life) {
        return switch (context.nodeStates().status(life)) {
            case OK -> Condition.RUNNING;
            case LOST -> Condition.EXCLUDED;
            default -> Condition.CRASHED;
        };
    }
}
