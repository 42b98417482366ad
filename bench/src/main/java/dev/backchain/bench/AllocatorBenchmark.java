package dev.backchain.bench;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The cost of one allocate or free against the number of free blocks.
 *
 * <p>Blocks of 48 to 200 bytes lie between blocks that are never freed, so holes cannot merge and their number holds.
 * Each round frees 1,024 blocks, more than any quick list keeps, and asks for their sizes again.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(value = 1, jvmArgsAppend = "-Xmx3g")
public class AllocatorBenchmark {
    private static final int BATCH = 1024;

    @Param({"segregated", "buddy", "size-tree"})
    String allocator = Allocators.DEFAULT;

    @Param({"10000", "1000000"})
    int freeBlocks;

    /** {@code few}: the same 4,096 blocks, scattered over the heap, come and go. {@code all}: as many as there are holes. */
    @Param({"few", "all"})
    String churn = "few";

    private final Arena arena = new Arena();
    private Allocator heap = Allocators.create(Allocators.DEFAULT, arena, List.of());
    private long[] offsets = {};
    private int[] sizesBytes = {};
    private int next;

    @Setup
    public void fragment() {
        Random random = new Random(1);
        int[] sizes = random.ints(2L * freeBlocks, 48, 201).toArray();
        long[] places = fill(sizes);
        int[] order = IntArrays.shuffle(IntStream.range(0, sizes.length).toArray(), random);
        for (int i = freeBlocks; i < order.length; i++) {
            heap.free(places[order[i]], sizes[order[i]]);
        }
        int churning = churn.equals("few") ? 4 * BATCH : freeBlocks / BATCH * BATCH;
        offsets = IntStream.range(0, churning).mapToLong(i -> places[order[i]]).toArray();
        sizesBytes = IntStream.range(0, churning).map(i -> sizes[order[i]]).toArray();
    }

    /** Each block is followed by one of its size that stays, which under buddy is its buddy. */
    private long[] fill(int[] sizes) {
        arena.ensure(512L * sizes.length);
        heap = Allocators.create(allocator, arena, List.of());
        heap.grow(arena.bytes());
        long[] places = new long[sizes.length];
        for (int i = 0; i < sizes.length; i++) {
            places[i] = allocate(sizes[i]);
            allocate(sizes[i]);
        }
        return places;
    }

    @Benchmark
    @OperationsPerInvocation(2 * BATCH)
    public void freeAndAllocate() {
        for (int i = next; i < next + BATCH; i++) {
            heap.free(offsets[i], sizesBytes[i]);
        }
        for (int i = next; i < next + BATCH; i++) {
            offsets[i] = allocate(sizesBytes[i]);
        }
        next = (next + BATCH) % offsets.length;
    }

    private long allocate(int bytes) {
        long offset = heap.allocate(bytes);
        if (offset == Allocator.FULL) {
            throw new IllegalStateException(allocator + " is full");
        }
        return offset;
    }
}
