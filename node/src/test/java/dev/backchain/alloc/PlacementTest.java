package dev.backchain.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where each allocator puts a block. */
class PlacementTest {
    private static final long HEAP_BYTES = 1 << 17;

    static Stream<String> fits() {
        return Allocators.distinctNames().stream().filter(name -> name.contains(":") || name.equals("size-tree"));
    }

    @ParameterizedTest
    @MethodSource("fits")
    void agreesWithTheDefinitionOfItsFit(String name) {
        Allocator allocator = allocator(name, HEAP_BYTES);
        int header = allocator.headerBytes();
        Gaps gaps = new Gaps(name.equals("size-tree") ? "best" : name.substring(name.indexOf(':') + 1));
        Random random = new Random(5);
        for (int step = 0; step < 6000; step++) {
            if (gaps.used.isEmpty() || random.nextInt(100) < (step / 1500 % 2 == 0 ? 70 : 35)) {
                long bytes = 16L * (1 + random.nextInt(random.nextInt(10) == 0 ? 200 : 8));
                long expected = gaps.allocate(bytes + header);
                assertThat(allocator.allocate(bytes))
                        .as("step %d", step)
                        .isEqualTo(expected < 0 ? -1 : expected + header);
            } else {
                long start = new ArrayList<>(gaps.used.keySet()).get(random.nextInt(gaps.used.size()));
                allocator.free(start + header, gaps.used.remove(start) - header);
            }
        }
    }

    /** The fits as a textbook words them, on nothing but the blocks in use. */
    private static final class Gaps {
        final TreeMap<Long, Long> used = new TreeMap<>();
        private final String fit;
        private long lastEnd;

        Gaps(String fit) {
            this.fit = fit;
        }

        long allocate(long bytes) {
            long chosen = -1;
            long lowestCost = Long.MAX_VALUE;
            for (long start = 0; start < HEAP_BYTES; ) {
                Long next = used.ceilingKey(start);
                long end = next == null ? HEAP_BYTES : next;
                if (end - start >= bytes && cost(start, end) < lowestCost) {
                    chosen = start;
                    lowestCost = cost(start, end);
                }
                start = next == null ? HEAP_BYTES : next + used.get(next);
            }
            if (chosen >= 0) {
                used.put(chosen, bytes);
                lastEnd = chosen + bytes;
            }
            return chosen;
        }

        private long cost(long start, long end) {
            return switch (fit) {
                case "best" -> end - start;
                case "worst" -> start - end;
                case "next" -> end > lastEnd ? 0 : 1;
                default -> 0;
            };
        }
    }

    @Test
    void buddyHalvesAndMergesOnlyBuddies() {
        Allocator buddy = allocator("buddy", 1024);
        assertThat(allocate(buddy, 100, 240, 64, 256)).containsExactly(0, 256, 128, 512);
        buddy.free(256, 240);
        buddy.free(512, 256);
        assertThat(allocate(buddy, 513, 512, 256)).containsExactly(-1, 512, 256);
        assertThat(buddy.usedBytes()).isEqualTo(128 + 64 + 512 + 256);
    }

    @Test
    void partitionsGiveTheSmallestFreeOneAndNeverMerge() {
        Allocator partitions = detached("partitions", List.of(128L, 64L));
        partitions.grow(304);
        assertThat(allocate(partitions, 129, 1, 64, 10, 10)).containsExactly(-1, 0, 64, 128, -1);
        partitions.free(0, 1);
        partitions.free(64, 64);
        assertThat(allocate(partitions, 100)).containsExactly(-1);
        assertThat(partitions.maxRequestBytes()).isEqualTo(128);
        assertThat(partitions.usedBytes()).isEqualTo(128);
    }

    @Test
    void segregatedMergesItsQuickListsBeforeItTakesNewSpace() {
        Allocator segregated = allocator("segregated", HEAP_BYTES);
        assertThat(allocate(segregated, 48, 64, 16)).containsExactly(0, 48, 112);
        segregated.free(0, 48);
        segregated.free(48, 64);
        assertThat(allocate(segregated, 112, 16)).containsExactly(0, 128);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "segregated",
                "buddy",
                "size-tree",
                "partitions",
                "free-list:next",
                "free-table:best",
                "linear:worst"
            })
    void reachesTheEndOfTheLargestHeap(String name) {
        Allocator allocator = allocator(name, Allocators.MAX_DETACHED_BYTES);
        long half = Allocators.MAX_DETACHED_BYTES / 2;
        int header = allocator.headerBytes();
        assertThat(allocate(allocator, half - header, half - header, 1)).containsExactly(header, half + header, -1);
        allocator.free(header, half - header);
        allocator.free(half + header, half - header);
        assertThat(allocate(allocator, 2 * half + 1, 2 * half - header)).containsExactly(-1, header);
    }

    private static Allocator allocator(String name, long capacityBytes) {
        Allocator allocator = detached(name, List.of());
        allocator.grow(capacityBytes);
        return allocator;
    }

    private static long[] allocate(Allocator allocator, long... sizes) {
        return LongStream.of(sizes).map(allocator::allocate).toArray();
    }

    private static Allocator detached(String name, List<Long> partitionBytes) {
        return Allocators.create(
                Allocators.PLANS.named(name).orElseThrow(),
                new SparseMemory(),
                new AllocatorSettings(partitionBytes, Map.of(), Set.of()));
    }
}
