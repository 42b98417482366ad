package dev.backchain.dsm;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Cell;
import java.util.Arrays;

/** Tells a node's {@link Observer} what takes effect. Without an observer it does not even look ids up. */
public final class EventReporter {
    private final Heap heap;
    private final Observer observer;
    private final boolean isObserved;

    public EventReporter(Heap heap, Observer observer) {
        this.heap = heap;
        this.observer = observer;
        this.isObserved = !observer.equals(Observer.NONE);
    }

    /** {@link Event} says what the two numbers mean. */
    public void report(Event event, int ref, long first, long second) {
        if (isObserved) {
            observer.observe(event, heap.id(ref), first, second);
        }
    }

    /** For an object that may have no block on this node; or with the id 0, for the heap as a whole. */
    public void reportById(Event event, long id, long first) {
        observer.observe(event, id, first, 0);
    }

    public boolean isObserved() {
        return isObserved;
    }

    public void reportBytes(Event event, int ref, int offset, byte[] bytes) {
        if (isObserved) {
            report(event, ref, (long) offset << Integer.SIZE | bytes.length, Arrays.hashCode(bytes));
        }
    }

    public void reportStoredSlot(int ref, Cell slot, int target) {
        if (isObserved) {
            report(Event.STORED, ref, slot.code(), target == 0 ? 0 : heap.id(target));
        }
    }
}
