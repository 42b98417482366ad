package dev.backchain.dsm.access;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import java.util.ArrayList;
import java.util.List;

/** Work that found the heap full, and waits for the collector to make room. */
public final class AllocationRetryQueue {
    /** One piece of such work. */
    public interface Work {
        /** Returns whether it has ended. On the last try it must end, if only by reporting out-of-memory. */
        boolean attempt(boolean lastTry);
    }

    /** {@code arrivedNanos} is when its operation reached this node, or {@link #JUST_NOW}. */
    public record Arrival(Work work, long arrivedNanos) {}

    /** The time of arrival of an operation that has not been queued. */
    public static final long JUST_NOW = Long.MAX_VALUE;

    private final MemoryContext context;
    private long arrivedNanos = JUST_NOW;
    private List<Arrival> waiting = new ArrayList<>();
    private int taken;
    private boolean outOfTime;

    public AllocationRetryQueue(MemoryContext context) {
        this.context = context;
    }

    /** Gives a piece of work its last try. {@code isOutOfTime} says that the nodes have not finished collecting. */
    public void giveUp(Work work, boolean isOutOfTime) {
        outOfTime = isOutOfTime;
        work.attempt(true);
        outOfTime = false;
    }

    /** Says how much of the work that {@link #takeAll} has handed over is still waiting. */
    public void setUnfinished(int count) {
        if ((taken == 0) != (count == 0)) {
            context.events().reportById(Event.ROOM_AWAITED, 0, count == 0 ? -1 : 1);
        }
        taken = count;
    }

    public int size() {
        return waiting.size() + taken;
    }

    /** Tells a caller that the heap has had no room for its last try. */
    public void refuse(Caller caller) {
        Shortage shortage = context.heap().space().wasRefusedByJvm()
                ? Shortage.JVM
                : outOfTime ? Shortage.HEAP_STILL_COLLECTING : Shortage.HEAP;
        if (shortage != Shortage.JVM) {
            context.events().reportById(Event.NO_ROOM, 0, outOfTime ? 1 : 0);
        }
        caller.answer(Status.OUT_OF_MEMORY, shortage.at(context.links().self()), 0);
    }

    public void add(Work work) {
        waiting.add(new Arrival(work, arrivedNanos));
    }

    /** For the work that is added from now on. A client's timeout has been running while its operation was queued. */
    public void setArrival(long nanos) {
        arrivedNanos = nanos;
    }

    public boolean isEmpty() {
        return waiting.isEmpty();
    }

    public List<Arrival> takeAll() {
        List<Arrival> all = waiting;
        waiting = new ArrayList<>();
        return all;
    }
}
