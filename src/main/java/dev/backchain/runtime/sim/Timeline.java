package dev.backchain.runtime.sim;

import java.util.PriorityQueue;

/** Virtual time: what is due to happen, in an order that depends on nothing but the order of scheduling. */
final class Timeline {
    static final class Event implements Comparable<Event> {
        final long atNanos;

        private final long serial;
        private final boolean background;
        private final Runnable action;
        private boolean pending = true;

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

    /** Runs the next event; false if there is none. */
    boolean step() {
        for (Event event; (event = events.poll()) != null; cancelled--) {
            if (event.pending) {
                retire(event);
                nowNanos = event.atNanos;
                event.action.run();
                return true;
            }
        }
        return false;
    }

    private Event add(long atNanos, boolean background, Runnable action) {
        Event event = new Event(Math.max(atNanos, nowNanos), serial++, background, action);
        events.add(event);
        return event;
    }

    private void retire(Event event) {
        event.pending = false;
        if (!event.background) {
            foreground--;
        }
    }
}
