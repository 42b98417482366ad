package dev.backchain.check;

import dev.backchain.dsm.Observer.Event;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Across processes, only each node's own events are in order. That is enough while one node makes all changes to an
 * object. When an object moves, the new home's events have to wait until the old home's have been heard.
 */
final class EventOrder {
    /** Takes the events in their new order. */
    interface Sink {
        void observe(int life, Event event, long id, long first, long second);
    }

    private record Heard(Event event, long id, long first, long second) {}

    private record Commit(int from, long id) {}

    private final Sink sink;
    private final IntPredicate isGone;
    private final Set<Commit> commits = new HashSet<>();
    private final Int2ObjectMap<ArrayDeque<Heard>> delayedByLife = new Int2ObjectLinkedOpenHashMap<>(0);

    /** No event is waited for from a life that {@code isGone}. */
    EventOrder(Sink sink, IntPredicate isGone) {
        this.sink = sink;
        this.isGone = isGone;
    }

    void add(int life, Event event, long id, long first, long second) {
        if (delayedByLife.containsKey(life) || !tryPassOn(life, event, id, first, second)) {
            delayedByLife.computeIfAbsent(life, none -> new ArrayDeque<>()).add(new Heard(event, id, first, second));
        } else if (event == Event.MOVE_COMMITTED) {
            passOnDelayed();
        }
    }

    /** Call also when a life has gone. */
    void passOnDelayed() {
        for (boolean goesOn = !delayedByLife.isEmpty(); goesOn; ) {
            goesOn = false;
            for (int life : delayedByLife.keySet().toIntArray()) {
                ArrayDeque<Heard> delayed = delayedByLife.get(life);
                for (Heard next;
                        (next = delayed.peek()) != null
                                && tryPassOn(life, next.event, next.id, next.first, next.second);
                        delayed.remove()) {
                    goesOn = true;
                }
            }
        }
        delayedByLife.values().removeIf(ArrayDeque::isEmpty);
    }

    private boolean tryPassOn(int life, Event event, long id, long first, long second) {
        if (event == Event.MOVED_IN && !commits.remove(new Commit((int) first, id)) && !isGone.test((int) first)) {
            return false;
        }
        if (event == Event.MOVE_COMMITTED) {
            commits.add(new Commit(life, id));
        }
        sink.observe(life, event, id, first, second);
        return true;
    }
}
