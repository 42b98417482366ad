package dev.backchain.cluster;

import static dev.backchain.cluster.Failures.assertFails;
import static dev.backchain.cluster.Failures.assertNoFaults;
import static dev.backchain.cluster.Failures.assertNothingLeft;
import static dev.backchain.cluster.OperationException.Kind.LOST;
import static dev.backchain.cluster.OperationException.Kind.OUT_OF_MEMORY;
import static dev.backchain.cluster.OperationException.Kind.REFUSED;
import static dev.backchain.cluster.OperationException.Kind.UNREACHABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DrainTest {
    private static final ClusterConfig SIM = ScenarioRuns.sim(3);

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void otherNodesGoOnWorkingAndLoseNothing(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            bindList(cluster, 200, 8);
            Handle counter = cluster.node(1).allocate();
            AtomicBoolean isDrained = new AtomicBoolean();
            List<Handle> counters = List.of(counter.send(2), counter.send(3));
            List<Pending<Long>> workers = counters.stream()
                    .map(own -> cluster.spawn(() -> {
                        long added = 0;
                        for (; !isDrained.get(); added++) {
                            own.getAndAdd(0, 1);
                        }
                        return added;
                    }))
                    .toList();
            counter.whenChanged(0, 0).await();

            try {
                cluster.drain(1);
            } finally {
                isDrained.set(true);
            }

            long added = workers.stream().mapToLong(Pending::await).sum();
            assertThat(counters).map(Handle::read).containsOnly(added);
            assertThat(cluster.stats().nodes().get(0).isExcluded()).isTrue();
            assertListIsWhole(cluster, 2, 200);
            counters.forEach(Handle::close);
            cluster.node(2).unbind("list");
            assertNothingLeft(cluster);
        }
    }

    @Test
    void everyNodeCanBeDrainedAndRestartedInTurn() {
        try (Cluster cluster = Cluster.start(SIM)) {
            bindList(cluster, 50, 8);
            for (int turn = 0; turn < 6; turn++) {
                int node = 1 + turn % 3;
                cluster.drain(node);
                cluster.faults().restart(node);
                assertListIsWhole(cluster, node, 50);
            }
            assertNoFaults(cluster);
            assertThat(cluster.stats().live()).isEqualTo(50);
            assertThat(cluster.stats().lost()).isZero();
        }
    }

    @Test
    void aLookupWhoseAnswersAreOlderThanTheDrainStillFindsTheName() {
        try (Cluster cluster = Cluster.start(SIM)) {
            try (Handle named = cluster.node(2).allocate()) {
                named.write(7);
                named.bind("n");
            }
            cluster.faults().link(1, 3, new Link(Duration.ofMillis(20), Duration.ZERO, 0));
            Pending<Handle> lookup = cluster.node(3).lookupAsync("n");
            cluster.drain(2);
            assertThat(lookup.await().read()).isEqualTo(7);
        }
    }

    @Test
    void twoNodesCanBeDrainedAtOnce() {
        try (Cluster cluster = Cluster.start(SIM)) {
            bindList(cluster, 200, 8);
            Pending<Integer> other = cluster.spawn(() -> {
                cluster.drain(2);
                return 2;
            });
            cluster.drain(1);
            other.await();
            assertListIsWhole(cluster, 3, 200);
        }
    }

    @Test
    void anObjectIsLostWithTheNodeThatADrainGaveItTo() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle held = cluster.node(1).allocate().send(3);
            cluster.drain(1);
            assertThat(held.home()).isEqualTo(2);
            cluster.faults().exclude(2);
            assertThat(cluster.fate(held.id())).isEqualTo(Fate.LOST);
            assertThat(cluster.why(held.id())).contains("has gone down");
        }
    }

    @Test
    void whyKnowsThatAnObjectWasFreedAfterItsBirthplaceHadLeft() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle held = cluster.node(1).allocate().send(3);
            cluster.drain(1);
            held.close();
            cluster.settle();
            assertThat(cluster.why(held.id())).endsWith("has been freed");
        }
    }

    @Test
    void whatOnlyItsOwnHandlesKeptIsFreedAndNotLost() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle own = cluster.node(1).allocate();
            own.set(0, own);
            Handle weak = own.weak().send(2);
            Handle shared = cluster.node(1).allocate().send(2);
            Pending<?> freed = cluster.whenFreed(own.id());

            cluster.drain(1);

            freed.await(Duration.ofSeconds(30));
            assertThat(cluster.fate(own.id())).isEqualTo(Fate.FREED);
            assertThat(cluster.fate(shared.id())).isEqualTo(Fate.LIVE);
            assertThat(weak.referent()).isEmpty();
            assertFails(LOST, own::read, "node 1");
            assertThat(cluster.stats().lost()).isZero();
            assertNoFaults(cluster);
        }
    }

    @Test
    void lackOfRoomCostsNothingAndTheDrainCanBeRepeated() {
        try (Cluster cluster = Cluster.start(SIM.withHeap(64 << 10))) {
            List<Handle> fillers =
                    List.of(cluster.node(2).allocate(0, 55_000), cluster.node(3).allocate(0, 55_000));
            bindList(cluster, 30, 1000);
            Handle own = cluster.node(1).allocate();

            assertFails(OUT_OF_MEMORY, () -> cluster.drain(1), "is full");
            assertStillServes(cluster, own, 30);

            fillers.forEach(Handle::close);
            cluster.drain(1);
            assertListIsWhole(cluster, 2, 30);
            assertNoFaults(cluster);
        }
    }

    @Test
    void aSilentNodeCostsNothingAndTheDrainCanBeRepeated() {
        try (Cluster cluster = Cluster.start(SIM)) {
            bindList(cluster, 30, 8);
            Handle own = cluster.node(1).allocate();
            cluster.faults().partition(List.of(List.of(1, 2), List.of(3)));

            assertFails(UNREACHABLE, () -> cluster.drain(1), "node 3, which does not answer");
            cluster.faults().heal();
            cluster.settle();
            assertStillServes(cluster, own, 30);

            cluster.drain(1);
            assertListIsWhole(cluster, 3, 30);
            assertNoFaults(cluster);
        }
    }

    @Test
    void aNodeThatIsBeingDrainedTakesNoNewObjects() {
        try (Cluster cluster = Cluster.start(SIM)) {
            bindList(cluster, 30, 8);
            Handle other = cluster.node(2).allocate();
            // This keeps the drain under way, for less time than makes node 3 silent.
            cluster.faults().hold(3, 1);
            Pending<Boolean> drain = cluster.spawn(() -> {
                cluster.drain(1);
                return true;
            });
            cluster.sleep(Duration.ofMillis(50));

            assertFails(REFUSED, cluster.node(1)::allocate, "is being drained");
            assertFails(REFUSED, () -> other.moveTo(1), "is being drained");

            cluster.faults().heal();
            drain.await();
            assertListIsWhole(cluster, 2, 30);
            assertNoFaults(cluster);
        }
    }

    @Test
    void theLastNodeCannotBeDrained() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            bindList(cluster, 3, 8);
            cluster.drain(1);
            assertFails(REFUSED, () -> cluster.drain(2), "no other node");
            assertListIsWhole(cluster, 2, 3);
        }
    }

    /** On node 1. Each element holds its index. */
    private static void bindList(Cluster cluster, int length, int bytes) {
        List<Handle> list = cluster.node(1).allocateAll(length, 1, bytes);
        for (int i = 1; i < length; i++) {
            list.get(i).write(i);
            list.get(i - 1).set(0, list.get(i));
        }
        list.get(0).bind("list");
        cluster.node(1).closeAll(list);
    }

    private static void assertListIsWhole(Cluster cluster, int reader, int length) {
        int count = 0;
        for (Handle next = cluster.node(reader).lookup("list"); next != null; count++) {
            try (Handle element = next) {
                assertThat(element.read()).isEqualTo(count);
                next = element.get(0).orElse(null);
            }
        }
        assertThat(count).isEqualTo(length);
    }

    private static void assertStillServes(Cluster cluster, Handle own, int length) {
        own.set(0, cluster.node(1).allocate());
        assertListIsWhole(cluster, 1, length);
        assertNoFaults(cluster);
    }
}
