package dev.backchain.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Faults;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@WithCluster(nodes = 2, transport = "sim", heap = "64 KB", seed = 7, allocator = "Buddy")
class WithClusterTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    /** Returns one object of a dropped cycle over nodes 1 and 2. */
    static ObjectId dropCycle(Cluster cluster) {
        try (Handle a = cluster.node(1).allocate();
                Handle b = cluster.node(2).allocate();
                Handle bOn1 = b.send(1)) {
            a.set(0, bOn1);
            bOn1.set(0, a);
            return a.id();
        }
    }

    @TestFactory
    Stream<DynamicTest> theTestsOfAFactoryShareItsCluster(Cluster cluster) {
        return Stream.of(1, 2)
                .map(nth -> DynamicTest.dynamicTest("object " + nth, () -> {
                    cluster.node(1).allocate().close();
                    assertThat(cluster.stats().allocated()).isEqualTo((long) nth);
                }));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void eachCaseOfAParameterizedTestHasItsOwn(int node, Cluster cluster) {
        cluster.node(node).allocate().close();
        assertThat(cluster.stats().allocated()).isOne();
    }

    @Test
    void takesTheSettingsOfTheClass(Cluster cluster) {
        assertThat(cluster.config().size()).isEqualTo(2);
        assertThat(cluster.config().seed()).isEqualTo(7);
        assertThat(cluster.config().node(2).heapBytes()).hasValue(64 << 10);
        assertThat(cluster.config().node(2).allocator()).isEqualTo("buddy");
    }

    @Test
    @WithCluster(file = "lossy-network", collector = "refcount", references = "Leases", lease = "30s")
    void theNearestAnnotationCountsAndBeatsItsFile(Cluster cluster) {
        assertThat(cluster.config().links().loss()).isPositive();
        assertThat(cluster.config().collector()).isEqualTo("refcount");
        assertThat(cluster.config().references()).isEqualTo("leases");
        assertThat(cluster.config().lease()).hasSeconds(30);
        assertThat(cluster.config().node(1).allocator()).isEqualTo("segregated");
    }

    @Test
    @WithCluster(file = "clusters/five.yaml")
    void findsAClusterFileOnTheClassPath(Cluster cluster) {
        assertThat(cluster.config().size()).isEqualTo(5);
    }

    @Test
    void virtualTimePassesWhileAwaitilityWaits(Cluster cluster, Faults faults, Conditions conditions) {
        cluster.setAutomaticSearch(false);
        ObjectId a = dropCycle(cluster);
        faults.partition(List.of(List.of(1), List.of(2)));
        cluster.setAutomaticSearch(true);
        await().during(Duration.ofMillis(300)).until(conditions.that(() -> cluster.fate(a) == Fate.LIVE));
        cluster.sleep(Duration.ofMinutes(1));
        faults.heal();
        await().atMost(PATIENCE).until(conditions.freed(a));
        await().atMost(PATIENCE).until(conditions.liveObjects(0));
    }

    @Test
    void anObjectOnACrashedNodeIsNotLostUntilItIsExcluded(Cluster cluster, Faults faults, Conditions conditions)
            throws Exception {
        ObjectId id = cluster.node(2).allocate().id();
        faults.crash(2);
        assertThat(conditions.lost(id).call()).isFalse();
        faults.exclude(2);
        assertThat(conditions.lost(id).call()).isTrue();
        assertThat(conditions.freed(id).call()).isFalse();
    }

    @Test
    @WithCluster(nodes = 2)
    void worksOnSockets(Cluster cluster, Conditions conditions) {
        assertThat(cluster.config().transport()).isEqualTo(Transport.NETTY);
        await().atMost(PATIENCE).until(conditions.freed(dropCycle(cluster)));
    }

    @Test
    @WithCluster(nodes = 2, transport = "process")
    void worksOnProcesses(Cluster cluster, Conditions conditions) {
        await().atMost(PATIENCE).until(conditions.freed(dropCycle(cluster)));
    }

    @Nested
    class WithASetUp {
        @BeforeEach
        void allocate(Cluster cluster) {
            cluster.node(1).allocate().bind("first");
        }

        @RepeatedTest(2)
        void eachTestSharesAFreshClusterWithItsSetUp(Cluster cluster) {
            assertThat(cluster.config().seed()).isEqualTo(7);
            assertThat(cluster.stats().allocated()).isEqualTo(1);
        }
    }
}
