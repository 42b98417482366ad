package dev.backchain.runtime.sim;

import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Virtual time: what is due to happen, in an order that depends on nothing but the order of scheduling. */
final class EventQueue {
    static final class Event implements Comparable<Event> {
        final long atNanos;

        private final long serial;
        private final boolean background;
        private final Runnable action;
        private boolean pending = true;
        private boolean isAlarm;

        private Event(long atNanos, long serial, boolean background, Runnable action) {
            this.atNanos = atNanos;
            this.serial = serial;
            this.background = background;
            this.action = action;
        }

        @Override
        public int compareTo(Event other) {
            return atNanos != other.atNanos ? Long.compare(atNanos, other.atNanos) : Long.compare(serial, other.serial);
        }
    }

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long nowNanos;
    private long serial;
    private int foreground;
    private int alarms;
    private int cancelled;

    long nowNanos() {
        return nowNanos;
    }

    Event at(long atNanos, Runnable action) {
        foreground++;
        return add(atNanos, false, action);
    }

    /** Happens in its time, and does not count against {@link #isQuiet}. */
    Event inBackground(long atNanos, Runnable action) {
        return add(atNanos, true, action);
    }

    /** A client's timer, which is in the background too. */
    Event alarm(long atNanos, Runnable action) {
        Event event = inBackground(atNanos, action);
        event.isAlarm = true;
        alarms++;
        return event;
    }

    void cancel(Event event) {
        if (event.pending) {
            retire(event);
            // Most timers are cancelled long before they are due, and would slow the queue down.
            if (++cancelled > 64 && 2 * cancelled > events.size()) {
                events.removeIf(queued -> !queued.pending);
                cancelled = 0;
            }
        }
    }

    boolean isQuiet() {
        return foreground == 0;
    }

    boolean hasAlarms() {
        return alarms > 0;
    }

    boolean isEmpty() {
        return next() == null;
    }

    /** How far time would jump if the next event is an alarm; otherwise 0. */
    long nanosToAlarm() {
        Event next = next();
        return next != null && next.isAlarm ? next.atNanos - nowNanos : 0;
    }

    /** Runs the next event, which there must be. */
    void step() {
        Event event = Objects.requireNonNull(next());
        events.remove();
        retire(event);
        nowNanos = event.atNanos;
        event.action.run();
    }

    private @Nullable Event next() {
        for (; !events.isEmpty() && !events.element().pending; cancelled--) {
            events.remove();
        }
        return events.peek();
    }

    private Event add(long atNanos, boolean background, Runnable action) {
        Event event = new Event(Math.max(atNanos, nowNanos), serial++, background, action);
        events.add(event);
        return event;
    }

    private void retire(Event event) {
        event.pending = false;
        alarms -= event.isAlarm ? 1 : 0;
        if (!event.background) {
            foreground--;
        }
    }
}
