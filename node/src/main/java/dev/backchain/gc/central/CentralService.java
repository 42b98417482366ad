package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Timer;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps every node's latest report, and after each change goes over them all in a {@link MarkingRound}.
 *
 * <p>The reports are of different times. So before it calls anything dead, it asks the nodes concerned what has been used
 * since. All reports were made before the first question, and all answers come after it: what is dead in the reports and
 * was not used is what no root reached at that moment. It goes on without a silent node, whose part counts as live.
 */
final class CentralService {
    /** Reports that come close together share a round, since it rests this long for each vertex that it found live. */
    private static final long REST_NANOS_PER_LIVE_VERTEX = 200;

    private final CollectorContext context;
    private final Timer rest;

    /** By life: the report that is coming in; one that waits for the next round; and the one that rounds go by. */
    private final Int2ObjectMap<NodeGraph> drafts = new Int2ObjectLinkedOpenHashMap<>(0);

    private final Int2ObjectMap<NodeGraph> arrived = new Int2ObjectLinkedOpenHashMap<>(0);
    private final Int2ObjectMap<NodeGraph> graphs = new Int2ObjectLinkedOpenHashMap<>(0);

    /** The lives that have yet to confirm for this round, and those that have withdrawn their reports instead. */
    private final IntSet awaited = new IntLinkedOpenHashSet(0);

    private final IntSet withdrawn = new IntOpenHashSet(0);

    /** Those with a question open, perhaps of an earlier round. A silent node is not sent one after another. */
    private final IntSet asked = new IntOpenHashSet(0);

    private @Nullable MarkingRound round;
    private long rounds;
    private long restedAtNanos;
    private boolean owesJudgement;

    CentralService(CollectorContext context) {
        this.context = context;
        this.rest = context.timer(this::startRoundIfDue);
    }

    void onPaths(int from, RecordReader paths) {
        if (paths.number(1) >= paths.count() - 2) {
            throw paths.unknownKind();
        }
        long[] words = new long[paths.count()];
        Arrays.setAll(words, paths::word);
        drafts.computeIfAbsent(from, NodeGraph::new).add(words);
    }

    void onUnchanged(int from, int first, int count) {
        NodeGraph last = graphs.get(from);
        NodeGraph draft = drafts.computeIfAbsent(from, NodeGraph::new);
        if (last != null) {
            last.records(first, count).forEach(draft::add);
        }
    }

    void onReported(int from, long number) {
        NodeGraph graph = drafts.containsKey(from) ? drafts.remove(from) : new NodeGraph(from);
        graph.number = number;
        if (arrived.put(from, graph) != null) {
            // Only a node that has withdrawn a report sends the next before that is taken.
            context.send(from, CentralKind.TAKEN, 0);
        }
        startRoundIfDue();
    }

    /** What stands may stay, since the node will not confirm it. */
    void onWithdrawn(int from) {
        drafts.remove(from);
    }

    void onUsed(int from, long id, long report) {
        NodeGraph graph = graphs.get(from);
        Vertex vertex = graph != null && graph.number == report ? graph.find(id) : null;
        if (vertex != null) {
            vertex.used = true;
        }
    }

    void onConfirmed(int from, long forRound, boolean stands) {
        context.answered(from);
        asked.remove(from);
        if (forRound != rounds && awaited.contains(from)) {
            ask(from);
        } else if (awaited.remove(from)) {
            owesJudgement = true;
            if (!stands) {
                withdrawn.add(from);
            }
        }
        startRoundIfDue();
    }

    void peersChanged() {
        drafts.keySet().removeIf(context::isExcluded);
        arrived.keySet().removeIf(context::isExcluded);
        asked.removeIf(context::isExcluded);
        startRoundIfDue();
    }

    boolean hasWork() {
        return round != null && (round.hasWork() || (owesJudgement && hasAllAnswers()));
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        MarkingRound current = round;
        if (current == null || !hasWork()) {
            return 0;
        }
        if (!current.hasWork()) {
            owesJudgement = false;
            IntSet unconfirmed = new IntOpenHashSet(awaited);
            unconfirmed.addAll(withdrawn);
            current.judge(unconfirmed);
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
            context.ask(life, CentralKind.CONFIRM, rounds, graphs.get(life).number);
        }
    }

    /** All that can be expected. A round stays open for late answers until the next one starts. */
    private boolean hasAllAnswers() {
        return awaited.intStream().allMatch(life -> context.isSilent(life) || context.isExcluded(life));
    }

    private void startRoundIfDue() {
        if (arrived.isEmpty() || hasWork() || !hasAllAnswers()) {
            return;
        }
        if (context.nowNanos() < restedAtNanos) {
            rest.setAt(restedAtNanos);
            return;
        }
        for (NodeGraph graph : arrived.values()) {
            graphs.put(graph.life, graph);
            context.send(graph.life, CentralKind.TAKEN, graph.number);
        }
        arrived.clear();
        graphs.keySet().removeIf(context::isExcluded);
        awaited.clear();
        withdrawn.clear();
        owesJudgement = false;
        round = new MarkingRound(context, graphs, ++rounds);
    }
}
