package dev.backchain.heap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import dev.backchain.protocol.Ids;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class HeapTest {
    private record Edge(int source, int slot, int target) {}

    private static Heap heap(TrackingKind tracking, String allocator, long limitBytes) {
        Arena arena = new Arena();
        return new Heap(
                Ids.life(1, 1), new Space(arena, Allocators.create(allocator, arena, List.of()), limitBytes), tracking);
    }

    static Stream<TrackingKind> backwardTrackings() {
        return Stream.of(TrackingKind.BACKLINKS, TrackingKind.BACKCHAIN);
    }

    static Stream<Arguments> everyCombination() {
        return Stream.of(TrackingKind.BACKLINKS, TrackingKind.BACKCHAIN, TrackingKind.counts(31))
                .flatMap(tracking -> Allocators.PLANS.names().stream().map(name -> Arguments.of(tracking, name)));
    }

    @ParameterizedTest
    @MethodSource("everyCombination")
    void agreesWithAPlainModelThroughWritesFreesAndCompactions(TrackingKind tracking, String allocator) {
        Random random = new Random(allocator.hashCode());
        Heap heap = heap(tracking, allocator, 1 << 20);
        List<Integer> objects = new ArrayList<>();
        List<Edge> oldestFirst = new ArrayList<>();
        for (int step = 1; step <= 1500; step++) {
            if (objects.size() < 5 || random.nextInt(10) == 0) {
                int ref = heap.allocate(1 + random.nextInt(6), 8 + random.nextInt(60));
                heap.setWord(ref, 0, ~heap.id(ref));
                objects.add(ref);
            } else if (random.nextInt(12) == 0) {
                free(heap, objects.remove(random.nextInt(objects.size())), oldestFirst);
            } else {
                int source = objects.get(random.nextInt(objects.size()));
                int target = random.nextBoolean() ? source : objects.get(random.nextInt(3));
                set(heap, new Edge(source, random.nextInt(heap.slots(source)), target), oldestFirst);
            }
            if (step % 100 == 0) {
                heap.compact();
                objects.forEach(ref -> assertAgrees(heap, tracking, ref, oldestFirst));
            }
        }
        objects.forEach(ref -> free(heap, ref, oldestFirst));
        assertThat(heap.space().usedBytes()).isZero();
    }

    private static void set(Heap heap, Edge edge, List<Edge> edges) {
        assertThat(heap.setSlot(edge.source, edge.slot, edge.target)).isTrue();
        if (!edges.contains(edge)) {
            edges.removeIf(old -> old.source == edge.source && old.slot == edge.slot);
            edges.add(edge);
        }
    }

    private static void free(Heap heap, int ref, List<Edge> edges) {
        edges.removeIf(edge -> (edge.source == ref || edge.target == ref) && heap.setSlot(edge.source, edge.slot, 0));
        heap.free(ref);
    }

    private static void assertAgrees(Heap heap, TrackingKind tracking, int ref, List<Edge> edges) {
        assertThat(heap.word(ref, 0)).isEqualTo(~heap.id(ref));
        List<Edge> incoming = edges.stream().filter(edge -> edge.target == ref).toList();
        incoming.forEach(edge -> assertThat(heap.slot(edge.source, edge.slot)).isEqualTo(ref));
        assertThat(heap.referrers(ref)).isEqualTo(incoming.size());
        if (tracking.style() != TrackingKind.Style.COUNTS) {
            assertThat(heap.walk().referrersOldestFirst(ref))
                    .containsExactly(incoming.stream().mapToInt(Edge::source).toArray());
        }
    }

    @ParameterizedTest
    @MethodSource("backwardTrackings")
    void keepsAMillionReferrers(TrackingKind tracking) {
        Heap heap = heap(tracking, Allocators.DEFAULT, 1 << 30);
        int hub = heap.allocate(0, 0);
        int table = heap.allocate(1_000_000, 0);
        long before = heap.space().usedBytes();
        for (int slot = 0; slot < 1_000_000; slot++) {
            heap.setSlot(table, slot, hub);
        }
        assertThat(heap.referrers(hub)).isEqualTo(1_000_000);
        for (int slot = 0; slot < 1_000_000; slot++) {
            heap.setSlot(table, (int) (slot * 7919L % 1_000_000), 0);
        }
        assertThat(heap.isUnreferenced(hub)).isTrue();
        assertThat(heap.space().usedBytes()).isEqualTo(before);
    }

    @Test
    void aWriteThatGetsNoBackpackChangesNothing() {
        Heap heap = heap(TrackingKind.BACKLINKS, "free-list", 256);
        int source = heap.allocate(4, 0);
        int full = heap.allocate(0, 0);
        int old = heap.allocate(0, 64);
        heap.setSlot(source, 0, full);
        heap.setSlot(source, 1, full);
        heap.setSlot(source, 2, old);

        assertThat(heap.setSlot(source, 2, full)).isFalse();
        assertThat(heap.slot(source, 2)).isEqualTo(old);
        assertThat(heap.referrers(old)).isEqualTo(1);
        assertThat(heap.referrers(full)).isEqualTo(2);
    }

    @Test
    void neverUsesAnIdAgain() {
        Heap heap = heap(TrackingKind.BACKLINKS, Allocators.DEFAULT, 4096);
        Set<Long> ids = new HashSet<>();
        for (int i = 0; i < 3 * Ids.MAX_GENERATION; i++) {
            int ref = heap.allocate(0, 0);
            long id = heap.id(ref);
            assertThat(ids.add(id)).isTrue();
            heap.free(ref);
            assertThat(heap.find(id)).isZero();
        }
    }
}
