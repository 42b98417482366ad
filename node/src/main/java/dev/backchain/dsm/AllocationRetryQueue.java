package dev.backchain.dsm;

import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import java.util.ArrayList;
import java.util.List;

/** Work that found the heap full, and waits for the collector to make room. */
public final class AllocationRetryQueue {
    /** One piece of such work. */
    public interface Work {
        /** Returns whether it is over. On the last try it is, if only by reporting out-of-memory. */
        boolean attempt(boolean lastTry);
    }

    /** {@code arrivedNanos} is when its operation reached this node, or {@code Long.MAX_VALUE} if that was just now. */
    public record Arrival(Work work, long arrivedNanos) {}

    private final References references;
    private long arrivedNanos = Long.MAX_VALUE;
    private List<Arrival> waiting = new ArrayList<>();
    private int held;
    private boolean outOfTime;

    AllocationRetryQueue(References references) {
        this.references = references;
    }

    /** Gives a piece of work its last try. {@code early} says that the nodes have not finished collecting. */
    public void giveUp(Work work, boolean early) {
        outOfTime = early;
        work.attempt(true);
        outOfTime = false;
    }

    /** Says how much of what {@link #takeAll} gave is not yet over. */
    public void setHeld(int count) {
        if ((held == 0) != (count == 0)) {
            references.observer.observe(Observer.Event.ROOM_AWAITED, 0, count == 0 ? -1 : 1, 0);
        }
        held = count;
    }

    int size() {
        return waiting.size() + held;
    }

    /** Tells a caller that the heap has had no room for its last try. */
    void refuse(Caller caller) {
        Shortage shortage = references.heap.space().wasRefusedByJvm()
                ? Shortage.JVM
                : outOfTime ? Shortage.HEAP_STILL_COLLECTING : Shortage.HEAP;
        if (shortage != Shortage.JVM) {
            references.observer.observe(Observer.Event.NO_ROOM, 0, outOfTime ? 1 : 0, 0);
        }
        caller.answer(Status.OUT_OF_MEMORY, shortage.at(references.links.self()), 0);
    }

    void add(Work work) {
        waiting.add(new Arrival(work, arrivedNanos));
    }

    /** For the work that is added from now on. A client's timeout has been running while its operation was queued. */
    void setArrival(long nanos) {
        arrivedNanos = nanos;
    }

    public boolean isEmpty() {
        return waiting.isEmpty();
    }

    public List<Arrival> takeAll() {
        List<Arrival> taken = waiting;
        waiting = new ArrayList<>();
        return taken;
    }
}
