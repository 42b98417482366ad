package dev.backchain.study.compare;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cell;
import dev.backchain.runtime.host.ClusterObserver;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Measures how long each object was dead before it was freed.
 *
 * <p>The time of death is found afterwards, as in Merlin (Hertz, Blackburn, Moss, McKinley and Stefanovic). An object
 * gets a timestamp whenever it loses a reference. A dead object's slots never change. So its time of death is the
 * latest timestamp of any object that reaches it, itself included.
 */
final class ReclamationDelays implements ClusterObserver {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long[] NO_SLOTS = new long[0];

    private static final class TrackedObject {
        long[] slots = NO_SLOTS;
        long holds;
        long stampNanos = Long.MIN_VALUE;
        long freedNanos = NEVER;
        boolean hasDeathTime;
    }

    private final Long2ObjectMap<TrackedObject> objects = new Long2ObjectOpenHashMap<>();
    private LongSupplier clock = System::nanoTime;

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
            case FREED -> of(id).freedNanos = clock.getAsLong();
            default -> {}
        }
    }

    /**
     * The delay of each freed object, in rising order. What a node still held when it was excluded has no time of death,
     * and is left out. Call once, at the end.
     */
    synchronized long[] sortedNanos() {
        List<TrackedObject> latestFirst = new ArrayList<>(objects.values());
        for (TrackedObject object : latestFirst) {
            object.stampNanos = object.holds > 0 ? NEVER : object.stampNanos;
        }
        latestFirst.sort(Comparator.<TrackedObject>comparingLong(object -> object.stampNanos)
                .reversed());
        latestFirst.forEach(this::propagateDeathTime);
        LongArrayList delays = new LongArrayList();
        for (TrackedObject object : latestFirst) {
            if (object.freedNanos != NEVER && object.stampNanos <= object.freedNanos) {
                delays.add(object.freedNanos - object.stampNanos);
            }
        }
        long[] sorted = delays.toLongArray();
        Arrays.sort(sorted);
        return sorted;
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
