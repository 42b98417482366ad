package dev.backchain.cluster;

import static dev.backchain.cluster.Failures.assertFails;
import static dev.backchain.cluster.Failures.assertNoFaults;
import static dev.backchain.cluster.Failures.assertNothingLeft;
import static dev.backchain.cluster.OperationException.Kind.LOST;
import static dev.backchain.cluster.OperationException.Kind.OUT_OF_MEMORY;
import static dev.backchain.cluster.OperationException.Kind.REFUSED;
import static dev.backchain.cluster.OperationException.Kind.UNREACHABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MovingTest {
    private static final ClusterConfig SIM = ScenarioRuns.sim(3);
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int MIB = 1 << 20;

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void anObjectKeepsAllThatItHadAndOutlivesItsNodeOfBirth(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle born = cluster.node(1).allocate(2, 16);
            ObjectId id = born.id();
            Handle far = born.send(3);
            Handle child = cluster.node(3).allocate();
            far.set(0, child);
            far.set(1, far);
            born.write(1, 42);
            born.bind("kept");
            Handle weak = far.weak();
            Pending<Long> changed = far.whenChanged(0, 0);
            Pending<?> freed = cluster.whenFreed(id);

            far.moveTo(2);
            cluster.faults().exclude(1);
            cluster.settle();

            assertThat(List.of(far.home(), weak.home(), id.home())).containsExactly(2, 2, 1);
            assertThat(far.read(1)).isEqualTo(42);
            try (Handle named = cluster.node(2).lookup("kept");
                    Handle first = far.get(0).orElseThrow();
                    Handle second = far.get(1).orElseThrow();
                    Handle referent = weak.referent().orElseThrow()) {
                assertThat(List.of(named, second, referent)).map(Handle::id).containsOnly(id);
                assertThat(first.id()).isEqualTo(child.id());
                assertThat(changed.isDone() || freed.isDone()).isFalse();
                named.write(7);
            }
            assertThat(changed.await(PATIENCE)).isEqualTo(7);
            assertThat(cluster.fate(id)).isEqualTo(Fate.LIVE);
            assertThat(cluster.why(id)).contains("the name 'kept'", id + " (node 2)");

            cluster.node(3).unbind("kept");
            far.close();
            child.close();
            freed.await(PATIENCE);
            assertThat(cluster.fate(id)).isEqualTo(Fate.FREED);
            assertThat(weak.referent()).isEmpty();
            weak.close();
            assertNothingLeft(cluster);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void severalMegabytesArriveUnchanged(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport).withChecker(false))) {
            byte[] bytes = new byte[3 * MIB + 5];
            new Random(1).nextBytes(bytes);
            Handle big = cluster.node(1).allocate(0, bytes.length);
            for (int at = 0; at < bytes.length; at += MIB) {
                big.writeBytes(at, megabyte(bytes, at));
            }

            big.moveTo(2);

            Handle there = big.send(2);
            assertThat(there.home()).isEqualTo(2);
            assertThat(there.scalarBytes()).isEqualTo(bytes.length);
            for (int at = 0; at < bytes.length; at += MIB) {
                assertThat(there.readBytes(at, megabyte(bytes, at).length)).isEqualTo(megabyte(bytes, at));
            }
        }
    }

    @Test
    void manySlotsKeepTheirTargets() {
        int count = 3000;
        int gap = 25;
        try (Cluster cluster = Cluster.start(SIM)) {
            ClusterNode node = cluster.node(1);
            Handle table = node.allocate(count * gap, 0);
            List<Handle> targets = node.allocateAll(count, 0, 8);
            List<ObjectId> ids = targets.stream().map(Handle::id).toList();
            node.setAll(
                    Collections.nCopies(count, table),
                    IntStream.range(0, count).map(i -> i * gap).toArray(),
                    targets);
            node.closeAll(targets);

            table.moveTo(2);

            try (Handle there = table.send(2)) {
                for (int i = 0; i < count; i++) {
                    try (Handle target = there.get(i * gap).orElseThrow()) {
                        assertThat(target.id()).isEqualTo(ids.get(i));
                    }
                }
                assertThat(there.get(count * gap - 1)).isEmpty();
            }
            table.close();
            assertNothingLeft(cluster);
        }
    }

    static Stream<Arguments> heaps() {
        return Allocators.distinctNames().stream()
                .flatMap(allocator ->
                        Stream.of("backlinks", "backchain").map(tracking -> Arguments.of(allocator, tracking)));
    }

    @ParameterizedTest
    @MethodSource("heaps")
    void aRingThatIsSpreadByMovesStaysWholeAndIsCollected(String allocator, String tracking) {
        try (Cluster cluster = Cluster.start(SIM.withAllocator(allocator).withTracking(tracking))) {
            List<Handle> ring = cluster.node(1).allocateAll(6, 2, 8);
            for (int i = 0; i < ring.size(); i++) {
                ring.get(i).write(i);
                ring.get(i).set(0, ring.get((i + 1) % ring.size()));
                // So many referrers need a backpack.
                ring.get(i).set(1, ring.get(0));
            }
            for (int round = 1; round <= 3; round++) {
                for (int i = 0; i < ring.size(); i++) {
                    ring.get(i).moveTo(1 + (i + round) % 3);
                }
            }

            for (int i = 0; i < ring.size(); i++) {
                try (Handle next = ring.get(i).get(0).orElseThrow()) {
                    assertThat(next.read()).isEqualTo((i + 1) % ring.size());
                    assertThat(next.home()).isEqualTo(1 + (i + 1) % 3);
                }
            }
            cluster.node(1).closeAll(ring);
            assertNothingLeft(cluster);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void operationsBesideMovesKeepTheirOrderAndTakeEffectOnce(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle mover = cluster.node(1).allocate();
            Handle adder = mover.send(3);
            List<Pending<Long>> sums = new ArrayList<>();
            for (int round = 1; round <= 10; round++) {
                Pending<?> move = mover.moveToAsync(1 + round % 3);
                for (int i = 0; i < 20; i++) {
                    sums.add(adder.getAndAddAsync(0, 1));
                    mover.read();
                }
                move.await();
            }
            assertThat(sums)
                    .map(Pending::await)
                    .isEqualTo(LongStream.range(0, 200).boxed().toList());
            assertNoFaults(cluster);
        }
    }

    @Test
    void formerHomesKeepNothing() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle born = cluster.node(1).allocate();
            Handle far = born.send(3);
            born.close();
            far.moveTo(2);
            far.moveTo(3);
            far.moveTo(3);
            cluster.settle();

            assertThat(cluster.stats().nodes()).map(NodeStats::liveObjects).containsExactly(0L, 0L, 1L);
            assertThat(cluster.stats().nodes().subList(0, 2))
                    .allMatch(node -> node.usedBytes() + node.bookkeeping() == 0);
        }
    }

    @Test
    void anObjectIsLostWithItsNewHome() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            object.moveTo(2);
            cluster.faults().exclude(2);

            assertFails(LOST, object::read, "excluded");
            assertThat(cluster.fate(object.id())).isEqualTo(Fate.LOST);
            assertNoFaults(cluster);
        }
    }

    @Test
    void anEmptyWeakReferenceMovesAlone() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            Handle weak = object.weak();
            object.close();
            cluster.settle();
            weak.moveTo(2);

            assertThat(weak.home()).isEqualTo(2);
            assertThat(weak.referent()).isEmpty();
        }
    }

    @Test
    void aFullDestinationChangesNothing() {
        try (Cluster cluster = Cluster.start(SIM.withHeap(64 << 10))) {
            Handle filler = cluster.node(2).allocate(0, 40_000);
            Handle object = cluster.node(1).allocate(0, 40_000);
            object.write(5);
            long usedBytes = cluster.stats().nodes().get(1).usedBytes();

            assertFails(OUT_OF_MEMORY, () -> object.moveTo(2), "the heap of node 2 is full");
            assertStayed(cluster, object);
            assertThat(cluster.stats().nodes().get(1).usedBytes()).isEqualTo(usedBytes);

            filler.close();
            object.moveTo(2);
            assertThat(object.home()).isEqualTo(2);
        }
    }

    /** Node 2 is the destination, and node 3 a holder. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aSilentDestinationOrHolderChangesNothing(int silent) {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            object.write(5);
            Handle far = object.send(3);
            cluster.settle();
            cluster.faults().pause(silent);

            assertFails(UNREACHABLE, () -> object.moveTo(2), "node " + silent + ", which does not answer");
            assertThat(object.read()).isEqualTo(5);
            cluster.faults().unpause(silent);
            assertStayed(cluster, far);

            far.moveTo(2);
            assertThat(object.home()).isEqualTo(2);
        }
    }

    @Test
    void aDestinationMustExist() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            object.write(5);
            cluster.faults().exclude(2);

            assertFails(LOST, () -> object.moveTo(2), "excluded");
            assertThatThrownBy(() -> object.moveTo(4)).isInstanceOf(IllegalArgumentException.class);
            assertStayed(cluster, object);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "mark-sweep, listing, mark-sweep",
        "refcount, listing, refcount",
        "copying, listing, copying",
        "trial-deletion, listing, trial-deletion",
        "none, listing, none",
        "backlink, leases, leases"
    })
    void whatCannotMoveObjectsRefusesByName(String collector, String references, String culprit) {
        try (Cluster cluster = Cluster.start(SIM.withCollector(collector).withReferences(references))) {
            Handle object = cluster.node(1).allocate();
            assertFails(REFUSED, () -> object.moveTo(2), culprit, "cannot move objects");
            assertFails(REFUSED, () -> cluster.drain(1), culprit, "cannot move objects");
            assertThat(object.home()).isOne();
        }
    }

    private static void assertStayed(Cluster cluster, Handle object) {
        assertNoFaults(cluster);
        assertThat(object.home()).isOne();
        assertThat(object.read()).isEqualTo(5);
    }

    private static byte[] megabyte(byte[] bytes, int offset) {
        return Arrays.copyOfRange(bytes, offset, Math.min(bytes.length, offset + MIB));
    }

    @Test
    void aBindThatIsUnderWayDoesNotDependOnAFormerHome() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(3))) {
            Handle object = cluster.node(1).allocate();
            cluster.faults().hold(3, 2);
            Pending<?> bind = object.bindAsync("p");
            object.moveTo(3);
            object.moveTo(1);
            cluster.faults().restart(3);
            bind.await();
            assertThat(cluster.node(2).lookup("p").id()).isEqualTo(object.id());
        }
    }
}
