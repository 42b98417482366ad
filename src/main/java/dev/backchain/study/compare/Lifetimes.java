package dev.backchain.study.compare;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.Fault;
import dev.backchain.runtime.host.ClusterObserver;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Finds when each object died and when it was freed, and so how much garbage there was at any time.
 *
 * <p>The time of death is found afterwards, as in Merlin (Hertz, Blackburn, Moss, McKinley and Stefanovic). An object
 * gets a timestamp whenever it loses a reference. A dead object's slots never change. So its time of death is the
 * latest timestamp of any object that reaches it, itself included.
 */
public final class Lifetimes implements ClusterObserver {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long[] NO_SLOTS = new long[0];

    private static final class TrackedObject {
        long[] slots = NO_SLOTS;
        long holds;
        int movedTo;
        long stampNanos = Long.MIN_VALUE;
        long freedNanos = NEVER;
        boolean hasDeathTime;
        boolean isFromSetUp;
    }

    private final Long2ObjectMap<TrackedObject> objects = new Long2ObjectOpenHashMap<>();
    private LongSupplier clock = System::nanoTime;

    private final Int2LongMap excludedAtNanos = new Int2LongOpenHashMap(0);
    private long startNanos;
    private long programEndNanos = NEVER;

    /** Call once, as soon as the cluster has started. What is freed before the cluster's measures start is left out. */
    public void follow(Controller controller) {
        controller.simulator().ifPresent(simulator -> useClock(simulator::nowNanos));
        start();
        controller.counters().onReset(this::start);
        controller.counters().onProgramEnd(this::programEnded);
        controller.faults().onFault(fault -> {
            if (fault.kind() == Fault.Kind.EXCLUDE) {
                excluded(fault.life());
            }
        });
    }

    synchronized void useClock(LongSupplier nanos) {
        clock = nanos;
    }

    @Override
    public synchronized void observe(int life, Event event, long id, long first, long second) {
        switch (event) {
            case ALLOCATED -> of(id).slots = first == 0 ? NO_SLOTS : new long[(int) first];
            case HELD -> hold(of(id), first);
            case SENT -> hold(of(id), 1);
            case RECEIVED -> hold(of(id), -1);
            case STORED -> {
                Cell cell = Cell.of((int) first);
                if (cell.isSlot()) {
                    store(of(id).slots, cell.index(), second);
                }
            }
            case MOVED_IN -> of(id).movedTo = life;
            case FREED -> of(id).freedNanos = clock.getAsLong();
            default -> {}
        }
    }

    /** Call once, at the end. What a node still held when it was excluded has no time of death, and is left out. */
    public synchronized FloatingGarbage finish() {
        long endNanos = clock.getAsLong();
        List<TrackedObject> latestFirst = new ArrayList<>(objects.values());
        for (TrackedObject object : latestFirst) {
            object.stampNanos = object.holds > 0 ? NEVER : object.stampNanos;
        }
        latestFirst.sort(Comparator.<TrackedObject>comparingLong(object -> object.stampNanos)
                .reversed());
        latestFirst.forEach(this::propagateDeathTime);
        LongArrayList deaths = new LongArrayList();
        LongArrayList ends = new LongArrayList();
        LongArrayList delays = new LongArrayList();
        objects.forEach((id, object) -> {
            long goneNanos = Math.min(
                    object.freedNanos,
                    excludedAtNanos.getOrDefault(object.movedTo != 0 ? object.movedTo : Ids.home(id), NEVER));
            // The live heap of the set-up dies only because the program has ended, and would drown out what was to be
            // measured.
            boolean isLiveHeap = object.isFromSetUp && object.stampNanos >= programEndNanos;
            if (!isLiveHeap && object.stampNanos <= Math.min(goneNanos, endNanos) && goneNanos > startNanos) {
                deaths.add(Math.max(object.stampNanos, startNanos) - startNanos);
                ends.add(goneNanos == NEVER ? NEVER : goneNanos - startNanos);
                if (goneNanos == object.freedNanos && goneNanos != NEVER) {
                    delays.add(goneNanos - object.stampNanos);
                }
            }
        });
        return new FloatingGarbage(
                deaths.toLongArray(), ends.toLongArray(), delays.toLongArray(), endNanos - startNanos);
    }

    private synchronized void start() {
        startNanos = clock.getAsLong();
        objects.values().forEach(object -> object.isFromSetUp = true);
    }

    private synchronized void programEnded() {
        programEndNanos = clock.getAsLong();
    }

    private synchronized void excluded(int life) {
        excludedAtNanos.putIfAbsent(life, clock.getAsLong());
    }

    private void propagateDeathTime(TrackedObject start) {
        if (start.hasDeathTime) {
            return;
        }
        start.hasDeathTime = true;
        ArrayDeque<TrackedObject> queue = new ArrayDeque<>(List.of(start));
        for (TrackedObject object; (object = queue.poll()) != null; ) {
            for (long id : object.slots) {
                TrackedObject target = objects.get(id);
                if (target != null && !target.hasDeathTime) {
                    target.hasDeathTime = true;
                    target.stampNanos = start.stampNanos;
                    queue.add(target);
                }
            }
        }
    }

    private void hold(TrackedObject object, long change) {
        object.holds += change;
        if (change < 0) {
            object.stampNanos = clock.getAsLong();
        }
    }

    private void store(long[] slots, int index, long target) {
        if (slots[index] != 0) {
            of(slots[index]).stampNanos = clock.getAsLong();
        }
        slots[index] = target;
    }

    private TrackedObject of(long id) {
        return objects.computeIfAbsent(id, unknown -> new TrackedObject());
    }
}
