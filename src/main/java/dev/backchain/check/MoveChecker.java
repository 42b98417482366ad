package dev.backchain.check;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.operation.AccessOperation;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/** Follows objects from home to home, and judges what arrives. */
final class MoveChecker {
    /** One move, as its old home sees it. */
    private static final class Move {
        boolean hasArrived;
        boolean hasLeft;
    }

    private final ShadowGraph graph;
    private final boolean ordered;
    private final IntPredicate isWrittenOff;
    private final Consumer<ShadowObject> lose;
    private final Consumer<Finding> findings;
    private final LongConsumer stopJudging;

    /** By the old home, and then by id. */
    private final Int2ObjectMap<Long2ObjectMap<Move>> open = new Int2ObjectOpenHashMap<>(0);

    MoveChecker(
            ShadowGraph graph,
            boolean ordered,
            IntPredicate isWrittenOff,
            Consumer<ShadowObject> lose,
            LongConsumer stopJudging,
            Consumer<Finding> findings) {
        this.graph = graph;
        this.ordered = ordered;
        this.isWrittenOff = isWrittenOff;
        this.lose = lose;
        this.stopJudging = stopJudging;
        this.findings = findings;
    }

    /** Takes the events that count even for an object that is lost, and returns whether this is one. */
    boolean observe(int life, Event event, long id, long first, long second) {
        switch (event) {
            case MOVE_COMMITTED -> {}
            case MOVED_IN -> arrived(life, id, (int) first, second);
            case MOVED_OUT -> left(life, id, (int) first);
            case MOVE_ENDED -> ended(life, id);
            default -> {
                return false;
            }
        }
        return true;
    }

    void started(int from, ShadowObject shadow, int to) {
        movesFrom(from).put(shadow.id, new Move());
        shadow.hasMoved = true;
        shadow.openMoves++;
        see(shadow, to);
    }

    /** {@code size} is that of {@link Event#MOVED_IN}. */
    private void arrived(int to, long id, int from, long size) {
        Move move = movesFrom(from).get(id);
        ShadowObject known = graph.find(id);
        ShadowObject shadow = graph.findOrAdd(id);
        if (move != null && known != null) {
            move.hasArrived = true;
        } else if (isWrittenOff.test(from) || !ordered) {
            shadow.slots = new long[AccessOperation.Size.slots(size)];
            shadow.scalarBytes = AccessOperation.Size.scalarBytes(size);
            shadow.hasMoved = true;
            shadow.hasUnknownHolders = true;
            graph.setDoubtful(shadow);
        } else {
            findings.accept(Finding.of(
                    Finding.Kind.INVARIANT, "%s arrived on node " + Ids.node(to) + " with no move under way", id));
        }
        graph.setHome(shadow, to);
        see(shadow, to);
        shadow.arrivals++;
    }

    /** The new home may get a copy of the pointer, even if the move is then called off. */
    void pointerStored(ShadowObject source, ShadowObject target) {
        if (source.openMoves > 0) {
            source.seenBy().stream().forEach(target::see);
        }
    }

    void cellArrived(ShadowObject shadow, Cell cell, long value) {
        if (shadow.doubtful) {
            shadow.store(cell, value);
            see(shadow, shadow.home);
        } else if (shadow.value(cell) != value) {
            findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, cell + " of %s changed when it moved", shadow.id));
        }
    }

    /** The old home gives an object up without its having arrived only if the new home is excluded. */
    private void left(int from, long id, int to) {
        Move move = movesFrom(from).get(id);
        ShadowObject shadow = graph.find(id);
        if (move != null) {
            move.hasLeft = true;
        }
        if (move != null && !move.hasArrived && shadow != null && isWrittenOff.test(to)) {
            graph.setHome(shadow, to);
            lose.accept(shadow);
        }
    }

    private void ended(int from, long id) {
        ShadowObject shadow = graph.find(id);
        if (movesFrom(from).remove(id) != null && shadow != null) {
            shadow.openMoves--;
        }
    }

    /** A life is written off, with the moves that it has not ended. */
    void interrupt(int from) {
        movesFrom(from).keySet().forEach((long id) -> {
            ShadowObject shadow = graph.find(id);
            if (shadow != null) {
                shadow.openMoves--;
                graph.setDoubtful(shadow);
                stopJudging.accept(id);
            }
        });
        open.remove(from);
    }

    /** How many objects this life still has, though their new home has them too. */
    long duplicates(int life) {
        return movesFrom(life).values().stream()
                .filter(move -> move.hasArrived && !move.hasLeft)
                .count();
    }

    private Long2ObjectMap<Move> movesFrom(int life) {
        return open.computeIfAbsent(life, first -> new Long2ObjectOpenHashMap<>(2));
    }

    /** The new home gets a reference to the object, and to all that it points to. */
    private void see(ShadowObject shadow, int life) {
        shadow.see(Ids.node(life));
        for (long id : shadow.slots) {
            ShadowObject target = id == 0 ? null : graph.find(id);
            if (target != null) {
                target.see(Ids.node(life));
            }
        }
    }
}
