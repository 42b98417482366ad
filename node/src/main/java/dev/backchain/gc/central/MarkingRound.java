package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One marking of all reports, in bounded steps. What it leaves unmarked are the candidates. A <em>judgement</em> then
 * spares those that a used or unconfirmed one reaches, and tells the homes of the rest.
 */
final class MarkingRound {
    private enum Phase {
        MARK,
        GATHER,
        WAIT,
        SPARE,
        BURY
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
    private long judgement;
    private long liveVertices;
    private boolean hasDeadObject;

    /** The graphs must not change while it lasts. */
    MarkingRound(CollectorContext context, Int2ObjectMap<NodeGraph> graphs, long number) {
        this.context = context;
        this.graphs = graphs;
        this.number = number;
        this.judgement = number << Integer.SIZE;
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

    void judge(IntSet unconfirmedLives) {
        unconfirmed = unconfirmedLives;
        judgement++;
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
                look(nextVertices.next());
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
            phase = Phase.BURY;
        } else {
            phase = Phase.WAIT;
        }
    }

    private void look(Vertex vertex) {
        if (phase == Phase.GATHER) {
            context.visit();
        }
        if (vertex.buried || isReached(vertex)) {
            return;
        }
        boolean isObject = vertex.targets.length > 0;
        if (phase == Phase.GATHER) {
            candidates.add(vertex);
            concerned.add(vertex.life);
            hasDeadObject |= isObject;
        } else if (phase == Phase.BURY && isObject) {
            vertex.buried = true;
            context.send(vertex.life, CentralKind.DEAD, vertex.id);
        } else if (phase == Phase.MARK && (vertex.used || hasUnreportedHolder(vertex))) {
            reach(vertex);
        } else if (phase == Phase.SPARE && (vertex.used || unconfirmed.contains(vertex.life))) {
            reach(vertex);
        }
    }

    private boolean hasUnreportedHolder(Vertex vertex) {
        for (int holder : vertex.holders) {
            if (find(holder, vertex.id) == null) {
                return true;
            }
        }
        return false;
    }

    private boolean isReached(Vertex vertex) {
        return vertex.liveInRound == number || vertex.sparedInJudgement == judgement;
    }

    private void reach(@Nullable Vertex vertex) {
        if (vertex == null || vertex.buried || isReached(vertex)) {
            return;
        }
        if (isMarking()) {
            vertex.liveInRound = number;
            liveVertices++;
        } else {
            vertex.sparedInJudgement = judgement;
        }
        context.visit();
        stack.push(vertex);
    }

    private int follow(Vertex vertex) {
        for (Vertex target : vertex.targets) {
            reach(target);
        }
        if (vertex.id != 0 && context.home(vertex.id) != vertex.life) {
            // The proxy may be long gone, from a node that has had no reason to report again.
            Vertex object = find(context.home(vertex.id), vertex.id);
            reach(object != null && IntArrayList.wrap(object.holders).contains(vertex.life) ? object : null);
        }
        return vertex.targets.length;
    }

    private @Nullable Vertex find(int life, long id) {
        NodeGraph graph = graphs.get(life);
        return graph == null ? null : graph.find(id);
    }
}
