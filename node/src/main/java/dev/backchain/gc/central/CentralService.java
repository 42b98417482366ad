package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Timer;
import dev.backchain.gc.central.CentralMessage.Confirm;
import dev.backchain.gc.central.CentralMessage.Confirmed;
import dev.backchain.gc.central.CentralMessage.Paths;
import dev.backchain.gc.central.CentralMessage.Taken;
import dev.backchain.gc.central.CentralMessage.Unchanged;
import dev.backchain.gc.central.CentralMessage.Used;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every node's latest report, and after each change goes over them all in a {@link MarkingRound}.
 *
 * <p>The reports were made at different times. So before the service calls anything dead, it asks the nodes concerned
 * what the program has used since. All reports were made before its first question, and all answers come after it. So
 * no root reached, at that moment, what is dead in the reports and was not used. The service does not wait for a silent
 * node, whose part counts as live.
 */
final class CentralService {
    /** After a round the service rests this long for each live vertex, so that reports close together share a round. */
    private static final long REST_NANOS_PER_LIVE_VERTEX = 200;

    private final CollectorContext context;
    private final Timer restTimer;

    /** By life, the report that is still coming in. */
    private final Int2ObjectMap<NodeGraph> incomplete = new Int2ObjectLinkedOpenHashMap<>(0);

    /** By life, the complete report that waits for the next round. */
    private final Int2ObjectMap<NodeGraph> arrived = new Int2ObjectLinkedOpenHashMap<>(0);

    /** By life, the report that the current round uses. */
    private final Int2ObjectMap<NodeGraph> graphs = new Int2ObjectLinkedOpenHashMap<>(0);

    /** The lives that have yet to confirm for this round, and those that have withdrawn their reports instead. */
    private final IntSet awaited = new IntLinkedOpenHashSet(0);

    private final IntSet withdrawn = new IntOpenHashSet(0);

    /** The lives with a question open, perhaps from an earlier round. They get no second one meanwhile. */
    private final IntSet asked = new IntOpenHashSet(0);

    private @Nullable MarkingRound round;
    private long rounds;
    private long restedAtNanos;
    private boolean needsDecision;

    CentralService(CollectorContext context) {
        this.context = context;
        this.restTimer = context.timer(this::startRoundIfDue);
    }

    void onPaths(int from, Paths paths) {
        incomplete.computeIfAbsent(from, NodeGraph::new).add(paths);
    }

    void onUnchanged(int from, Unchanged unchanged) {
        NodeGraph last = graphs.get(from);
        NodeGraph draft = incomplete.computeIfAbsent(from, NodeGraph::new);
        if (last != null) {
            last.paths(unchanged.firstIndex(), unchanged.count()).forEach(draft::add);
        }
    }

    void onReported(int from, long number) {
        NodeGraph graph = incomplete.containsKey(from) ? incomplete.remove(from) : new NodeGraph(from);
        graph.number = number;
        if (arrived.put(from, graph) != null) {
            // Only a node that has withdrawn a report sends the next before that is taken.
            new Taken(0).sendTo(context, from);
        }
        startRoundIfDue();
    }

    /** The node's last complete report can stay, since the node will not confirm it. */
    void onWithdrawn(int from) {
        incomplete.remove(from);
    }

    void onUsed(int from, Used used) {
        NodeGraph graph = graphs.get(from);
        Vertex vertex = graph != null && graph.number == used.report() ? graph.find(used.objectId()) : null;
        if (vertex != null) {
            vertex.used = true;
        }
    }

    void onConfirmed(int from, Confirmed answer) {
        context.answered(from);
        asked.remove(from);
        if (answer.round() != rounds && awaited.contains(from)) {
            ask(from);
        } else if (awaited.remove(from)) {
            needsDecision = true;
            if (!answer.reportHolds()) {
                withdrawn.add(from);
            }
        }
        startRoundIfDue();
    }

    void peersChanged() {
        incomplete.keySet().removeIf(context::isExcluded);
        arrived.keySet().removeIf(context::isExcluded);
        asked.removeIf(context::isExcluded);
        startRoundIfDue();
    }

    boolean hasWork() {
        return round != null && (round.hasWork() || (needsDecision && hasAllAnswers()));
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        MarkingRound current = round;
        if (current == null || !hasWork()) {
            return 0;
        }
        if (!current.hasWork()) {
            needsDecision = false;
            IntSet unconfirmed = new IntOpenHashSet(awaited);
            unconfirmed.addAll(withdrawn);
            current.decide(unconfirmed);
        }
        boolean marking = current.isMarking();
        int used = current.step(budget);
        if (marking && !current.isMarking()) {
            restedAtNanos = context.nowNanos() + REST_NANOS_PER_LIVE_VERTEX * current.liveVertices();
            awaited.addAll(current.concerned());
            awaited.forEach(this::ask);
        }
        startRoundIfDue();
        return used;
    }

    List<String> state() {
        if (rounds == 0) {
            return List.of();
        }
        int vertices = graphs.values().stream()
                .mapToInt(graph -> graph.vertices.size())
                .sum();
        String line = "service: round " + rounds + ", vertices: " + vertices;
        return awaited.isEmpty() ? List.of(line) : List.of(line, "service: answers missing: " + awaited.size());
    }

    private void ask(int life) {
        if (!context.isExcluded(life) && asked.add(life)) {
            new Confirm(rounds, graphs.get(life).number).ask(context, life);
        }
    }

    /** Silent nodes are not waited for, but a round takes their late answers until the next one starts. */
    private boolean hasAllAnswers() {
        return awaited.intStream().allMatch(life -> context.isSilent(life) || context.isExcluded(life));
    }

    private void startRoundIfDue() {
        if (arrived.isEmpty() || hasWork() || !hasAllAnswers()) {
            return;
        }
        if (context.nowNanos() < restedAtNanos) {
            restTimer.setAt(restedAtNanos);
            return;
        }
        for (NodeGraph graph : arrived.values()) {
            graphs.put(graph.life, graph);
            new Taken(graph.number).sendTo(context, graph.life);
        }
        arrived.clear();
        graphs.keySet().removeIf(context::isExcluded);
        awaited.clear();
        withdrawn.clear();
        needsDecision = false;
        round = new MarkingRound(context, graphs, ++rounds);
    }
}
