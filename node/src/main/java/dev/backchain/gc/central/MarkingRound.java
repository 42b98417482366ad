package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.central.CentralMessage.Dead;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One marking of all reports, in bounded steps. What it leaves unmarked are the candidates. When their nodes have
 * answered, a <em>decision</em> spares the candidates that a used or unconfirmed one reaches, and declares the rest
 * dead. Each late answer leads to another decision.
 */
final class MarkingRound {
    private enum Phase {
        MARK,
        GATHER,
        WAIT,
        SPARE,
        DECLARE_DEAD
    }

    private final CollectorContext context;
    private final Int2ObjectMap<NodeGraph> graphs;
    private final long number;
    private final ArrayDeque<Vertex> stack = new ArrayDeque<>();
    private final List<Vertex> candidates = new ArrayList<>();
    private final IntSet concerned = new IntLinkedOpenHashSet();
    private IntSet unconfirmed = IntSet.of();
    private Iterator<NodeGraph> nextGraphs;
    private Iterator<Vertex> nextVertices = Collections.emptyIterator();
    private Phase phase = Phase.MARK;
    private long decision;
    private long liveVertices;
    private boolean hasDeadObject;

    /** The graphs must not change while it lasts. */
    MarkingRound(CollectorContext context, Int2ObjectMap<NodeGraph> graphs, long number) {
        this.context = context;
        this.graphs = graphs;
        this.number = number;
        this.decision = number << Integer.SIZE;
        this.nextGraphs = graphs.values().iterator();
    }

    boolean hasWork() {
        return phase != Phase.WAIT;
    }

    boolean isMarking() {
        return phase == Phase.MARK || phase == Phase.GATHER;
    }

    long liveVertices() {
        return liveVertices;
    }

    /** The lives that must confirm their reports. */
    IntSet concerned() {
        return hasDeadObject ? concerned : IntSet.of();
    }

    void decide(IntSet unconfirmedLives) {
        unconfirmed = unconfirmedLives;
        decision++;
        nextVertices = candidates.iterator();
        phase = Phase.SPARE;
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && hasWork(); used++) {
            if (!stack.isEmpty()) {
                used += follow(stack.pop());
            } else if (nextVertices.hasNext()) {
                examine(nextVertices.next());
            } else if (nextGraphs.hasNext()) {
                nextVertices = nextGraphs.next().vertices.iterator();
            } else {
                nextPhase();
            }
        }
        return used;
    }

    private void nextPhase() {
        if (phase == Phase.MARK) {
            nextGraphs = graphs.values().iterator();
            phase = Phase.GATHER;
        } else if (phase == Phase.SPARE) {
            nextVertices = candidates.iterator();
            phase = Phase.DECLARE_DEAD;
        } else {
            phase = Phase.WAIT;
        }
    }

    private void examine(Vertex vertex) {
        if (phase == Phase.GATHER) {
            context.visit();
        }
        if (vertex.declaredDead || isReached(vertex)) {
            return;
        }
        boolean isObject = vertex.targets.length > 0;
        if (phase == Phase.GATHER) {
            candidates.add(vertex);
            concerned.add(vertex.life);
            hasDeadObject |= isObject;
        } else if (phase == Phase.DECLARE_DEAD && isObject) {
            vertex.declaredDead = true;
            new Dead(vertex.id).sendTo(context, vertex.life);
        } else if (phase == Phase.MARK && (vertex.used || hasUnreportedHolder(vertex))) {
            reach(vertex);
        } else if (phase == Phase.SPARE && (vertex.used || unconfirmed.contains(vertex.life))) {
            reach(vertex);
        }
    }

    private boolean hasUnreportedHolder(Vertex vertex) {
        for (int i = 0; i < vertex.holders.size(); i++) {
            if (find(vertex.holders.getInt(i), vertex.id) == null) {
                return true;
            }
        }
        return false;
    }

    private boolean isReached(Vertex vertex) {
        return vertex.liveInRound == number || vertex.sparedInDecision == decision;
    }

    private void reach(@Nullable Vertex vertex) {
        if (vertex == null || vertex.declaredDead || isReached(vertex)) {
            return;
        }
        if (isMarking()) {
            vertex.liveInRound = number;
            liveVertices++;
        } else {
            vertex.sparedInDecision = decision;
        }
        context.visit();
        stack.push(vertex);
    }

    private int follow(Vertex vertex) {
        for (Vertex target : vertex.targets) {
            reach(target);
        }
        if (vertex.id != 0 && context.home(vertex.id) != vertex.life) {
            // A proxy counts only if the home lists its holder. It may be long gone from a node that has not reported
            // since.
            Vertex object = find(context.home(vertex.id), vertex.id);
            reach(object != null && object.holders.contains(vertex.life) ? object : null);
        }
        return vertex.targets.length;
    }

    private @Nullable Vertex find(int life, long id) {
        NodeGraph graph = graphs.get(life);
        return graph == null ? null : graph.find(id);
    }
}
