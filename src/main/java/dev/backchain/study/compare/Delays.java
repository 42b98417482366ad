package dev.backchain.study.compare;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cells;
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
 * <p>The time of death is found afterwards, as in Merlin (Hertz, Blackburn, Moss, McKinley and Stefanovic). An object is
 * stamped whenever it loses a reference. The slots of the dead never change, so an object died at the latest stamp among
 * itself and all that still reach it.
 */
final class Delays implements ClusterObserver {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long[] NO_SLOTS = new long[0];

    private static final class Life {
        long[] slots = NO_SLOTS;
        long holds;
        long stampNanos = Long.MIN_VALUE;
        long freedNanos = NEVER;
        boolean dated;
    }

    private final Long2ObjectMap<Life> lives = new Long2ObjectOpenHashMap<>();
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
                if (Cells.isSlot((int) first)) {
                    store(of(id).slots, Cells.index((int) first), second);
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
        List<Life> latestFirst = new ArrayList<>(lives.values());
        for (Life life : latestFirst) {
            life.stampNanos = life.holds > 0 ? NEVER : life.stampNanos;
        }
        latestFirst.sort(Comparator.<Life>comparingLong(life -> life.stampNanos).reversed());
        latestFirst.forEach(this::dateAllFrom);
        LongArrayList delays = new LongArrayList();
        for (Life life : latestFirst) {
            if (life.freedNanos != NEVER && life.stampNanos <= life.freedNanos) {
                delays.add(life.freedNanos - life.stampNanos);
            }
        }
        long[] sorted = delays.toLongArray();
        Arrays.sort(sorted);
        return sorted;
    }

    private void dateAllFrom(Life start) {
        if (start.dated) {
            return;
        }
        start.dated = true;
        ArrayDeque<Life> open = new ArrayDeque<>(List.of(start));
        for (Life life; (life = open.poll()) != null; ) {
            for (long id : life.slots) {
                Life target = lives.get(id);
                if (target != null && !target.dated) {
                    target.dated = true;
                    target.stampNanos = start.stampNanos;
                    open.add(target);
                }
            }
        }
    }

    private void hold(Life life, long change) {
        life.holds += change;
        if (change < 0) {
            life.stampNanos = clock.getAsLong();
        }
    }

    private void store(long[] slots, int index, long target) {
        if (slots[index] != 0) {
            of(slots[index]).stampNanos = clock.getAsLong();
        }
        slots[index] = target;
    }

    private Life of(long id) {
        return lives.computeIfAbsent(id, unknown -> new Life());
    }
}
