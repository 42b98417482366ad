package dev.backchain.bench;

import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import dev.backchain.heap.Heap;
import dev.backchain.heap.Space;
import dev.backchain.heap.TrackingKind;
import dev.backchain.protocol.Ids;
import dev.backchain.workload.load.Placement;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The heap's inner loops under each tracking, on a heap that fits into the cache. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class HeapBenchmark {
    private static final int OBJECTS = 1000;
    private static final int HUB_REFERRERS = 1_000_000;

    @Param({"BACKLINKS", "BACKCHAIN", "COUNTS"})
    public TrackingKind.Style tracking;

    private Heap heap;
    private int hub;
    private int table;
    private long writes;

    @Setup
    public void fill() {
        Arena arena = new Arena();
        Space space = new Space(arena, Allocators.create(Allocators.DEFAULT, arena, List.of()), Arena.MAX_BYTES);
        heap = new Heap(Ids.life(1, 1), space, new TrackingKind(tracking, Integer.SIZE - 1));
        for (int i = 0; i < OBJECTS; i++) {
            heap.allocate(2, Long.BYTES);
        }
        hub = heap.allocate(0, 0);
        table = heap.allocate(HUB_REFERRERS, 0);
        for (int slot = 0; slot < HUB_REFERRERS; slot++) {
            heap.setSlot(table, slot, hub);
        }
    }

    @Benchmark
    public boolean randomWrite() {
        int place = Placement.draw(1, writes++, 2 * OBJECTS);
        return heap.setSlot(1 + place / 2, place % 2, 1 + Placement.draw(1, writes++, OBJECTS));
    }

    /** Removes and adds one of a million backlinks. */
    @Benchmark
    public boolean relinkToHub() {
        int slot = Placement.draw(1, writes++, OBJECTS) * (HUB_REFERRERS / OBJECTS);
        return heap.setSlot(table, slot, 0) && heap.setSlot(table, slot, hub);
    }

    @Benchmark
    public void allocateAndFree() {
        heap.free(heap.allocate(2, Long.BYTES));
    }
}
