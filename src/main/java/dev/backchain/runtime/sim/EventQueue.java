package dev.backchain.runtime.sim;

import java.util.ArrayList;
import java.util.List;

/**
 * Virtual time: what is due to happen, in an order that depends on nothing but the order of scheduling. It is a binary heap
 * in which each event knows its place, because a node's next turn is moved far more often than it comes.
 */
final class EventQueue {
    /** Something to do. It may be scheduled again and again, but is due at only one time. */
    static final class Event {
        private static final int NOT_SCHEDULED = -1;

        long atNanos;
        private final Kind kind;
        private final Runnable action;
        private long serial;
        private int index = NOT_SCHEDULED;

        Event(Kind kind, Runnable action) {
            this.kind = kind;
            this.action = action;
        }

        boolean isScheduled() {
            return index != NOT_SCHEDULED;
        }

        private boolean isBefore(Event other) {
            return atNanos != other.atNanos ? atNanos < other.atNanos : serial < other.serial;
        }
    }

    /** Only work counts against {@link #isQuiet}. An alarm is a client's timer. */
    enum Kind {
        WORK,
        BACKGROUND,
        ALARM
    }

    private final List<Event> heap = new ArrayList<>();
    private int works;
    private int alarms;
    private long nowNanos;
    private long serial;

    long nowNanos() {
        return nowNanos;
    }

    Event at(long atNanos, Runnable action) {
        return schedule(new Event(Kind.WORK, action), atNanos);
    }

    Event inBackground(long atNanos, Runnable action) {
        return schedule(new Event(Kind.BACKGROUND, action), atNanos);
    }

    Event alarm(long atNanos, Runnable action) {
        return schedule(new Event(Kind.ALARM, action), atNanos);
    }

    /** Adds the event, or moves it. It comes after all others that are due at that time. */
    Event schedule(Event event, long atNanos) {
        event.atNanos = Math.max(atNanos, nowNanos);
        event.serial = serial++;
        if (!event.isScheduled()) {
            event.index = heap.size();
            heap.add(event);
            count(event, 1);
        }
        place(event, event.index);
        return event;
    }

    void cancel(Event event) {
        if (event.isScheduled()) {
            Event last = heap.remove(heap.size() - 1);
            if (event.index < heap.size()) {
                place(last, event.index);
            }
            event.index = Event.NOT_SCHEDULED;
            count(event, -1);
        }
    }

    boolean isQuiet() {
        return works == 0;
    }

    boolean hasAlarms() {
        return alarms > 0;
    }

    boolean isEmpty() {
        return heap.isEmpty();
    }

    /** How far time would jump if the next event is an alarm; otherwise 0. */
    long nanosToAlarm() {
        return !heap.isEmpty() && heap.get(0).kind == Kind.ALARM ? heap.get(0).atNanos - nowNanos : 0;
    }

    /** Runs the next event, which there must be. */
    void step() {
        Event event = heap.get(0);
        cancel(event);
        nowNanos = event.atNanos;
        event.action.run();
    }

    private void count(Event event, int change) {
        works += event.kind == Kind.WORK ? change : 0;
        alarms += event.kind == Kind.ALARM ? change : 0;
    }

    /** Puts the event where it belongs, starting from a free place. */
    private void place(Event event, int free) {
        int index = free;
        while (index > 0 && event.isBefore(heap.get((index - 1) / 2))) {
            index = fill(index, (index - 1) / 2);
        }
        for (int child; (child = 2 * index + 1) < heap.size(); ) {
            child += child + 1 < heap.size() && heap.get(child + 1).isBefore(heap.get(child)) ? 1 : 0;
            if (!heap.get(child).isBefore(event)) {
                break;
            }
            index = fill(index, child);
        }
        heap.set(index, event);
        event.index = index;
    }

    /** Moves an event into a free place, and returns the place that it has left. */
    private int fill(int free, int from) {
        Event moved = heap.get(from);
        heap.set(free, moved);
        moved.index = free;
        return from;
    }
}
