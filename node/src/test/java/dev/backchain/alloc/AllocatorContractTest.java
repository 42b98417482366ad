package dev.backchain.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What every allocator owes the heap. */
class AllocatorContractTest {
    private static final int LIMIT_BYTES = 1 << 15;

    static Stream<Arguments> allocators() {
        return Stream.concat(
                Allocators.distinctNames().stream().map(name -> Arguments.of(name, List.of())),
                Stream.of(Arguments.of("partitions", List.of(200L, 48L, 3000L, 48L))));
    }

    @ParameterizedTest
    @MethodSource("allocators")
    void blocksStayApartAndIntactAndTheEmptyHeapIsWhole(String name, List<Long> sizes) {
        for (int seed = 0; seed < 8; seed++) {
            CheckedHeap heap = new CheckedHeap(name, sizes);
            Random random = new Random(seed);
            for (int step = 0; step < 2500; step++) {
                step(heap, random, step / 500 % 2 == 0 ? 70 : 35);
            }
            heap.offsets().forEach(heap::free);
            heap.grow(LIMIT_BYTES);
            assertThat(heap.allocator.usedBytes()).as("seed %d", seed).isZero();
            long largest = sizes.isEmpty() ? LIMIT_BYTES - heap.allocator.headerBytes() : 3000;
            assertThat(heap.allocate(largest)).as("seed %d", seed).isNotEqualTo(Allocator.FULL);
        }
    }

    @Test
    void theDefaultSurvivesFreesThatOverflowItsQuickLists() {
        CheckedHeap heap = new CheckedHeap(Allocators.DEFAULT, List.of());
        heap.grow(1 << 20);
        Random random = new Random(9);
        for (int round = 0; round < 30; round++) {
            int mostBytes = 16 << random.nextInt(7);
            random.ints(1500, 1, mostBytes + 1).forEach(heap::allocate);
            List<Long> offsets = heap.offsets();
            Collections.rotate(offsets, random.nextInt(offsets.size()));
            if (random.nextBoolean()) {
                Collections.shuffle(offsets, random);
            }
            offsets.subList(0, random.nextInt(offsets.size())).forEach(heap::free);
        }
        heap.offsets().forEach(heap::free);
        assertThat(heap.allocate(1 << 20)).isZero();
    }

    private static void step(CheckedHeap heap, Random random, int allocatePercent) {
        List<Long> offsets = heap.offsets();
        if (random.nextInt(300) == 0) {
            heap.compact();
        } else if (offsets.isEmpty() || random.nextInt(100) < allocatePercent) {
            long bytes = 1 + random.nextInt(random.nextInt(12) == 0 ? 3000 : 120);
            while (heap.allocate(bytes) == Allocator.FULL && heap.capacityBytes() < LIMIT_BYTES) {
                heap.grow(Math.min(LIMIT_BYTES, CheckedHeap.rounded(heap.capacityBytes() * 5 / 4 + 1)));
            }
        } else {
            heap.free(offsets.get(random.nextInt(offsets.size())));
        }
    }

    @ParameterizedTest
    @MethodSource("allocators")
    void compactionMakesRoomInAChequeredHeap(String name, List<Long> sizes) {
        CheckedHeap heap = new CheckedHeap(name, sizes);
        heap.grow(LIMIT_BYTES);
        while (heap.allocate(48) != Allocator.FULL) {
            assertThat(heap.allocator.usedBytes()).isLessThanOrEqualTo(LIMIT_BYTES);
        }
        List<Long> offsets = heap.offsets();
        for (int i = 0; i < offsets.size(); i++) {
            boolean inLargePartition = !sizes.isEmpty() && heap.allocator.freeBlockBytes(offsets.get(i)) > 2000;
            if (i % 2 == 0 && !inLargePartition) {
                heap.free(offsets.get(i));
            }
        }
        assertThat(heap.allocate(2000)).isEqualTo(Allocator.FULL);
        heap.compact();
        assertThat(heap.allocate(2000)).isNotEqualTo(Allocator.FULL);
        heap.offsets().forEach(heap::free);
        assertThat(heap.allocator.usedBytes()).isZero();
    }

    @ParameterizedTest
    @MethodSource("allocators")
    void refusesWhatCannotFit(String name, List<Long> sizes) {
        CheckedHeap heap = new CheckedHeap(name, sizes);
        assertThat(heap.allocate(1)).isEqualTo(Allocator.FULL);
        heap.compact();
        heap.grow(4096);
        for (long bytes : new long[] {4097, 1L << 32, (1L << 36) + 16, Long.MAX_VALUE}) {
            assertThat(heap.allocate(bytes)).isEqualTo(Allocator.FULL);
        }
        assertThat(heap.allocate(1)).isEqualTo(heap.allocator.headerBytes());
    }
}
