package dev.backchain.cluster;

import static dev.backchain.cluster.Failures.assertFails;
import static dev.backchain.cluster.Failures.assertNoFaults;
import static dev.backchain.cluster.Failures.assertNothingLeft;
import static dev.backchain.cluster.OperationException.Kind.LOST;
import static dev.backchain.cluster.OperationException.Kind.REFUSED;
import static dev.backchain.cluster.OperationException.Kind.UNREACHABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WeakReferencesTest {
    private static final ClusterConfig SIM = ScenarioRuns.sim(3);

    @ParameterizedTest
    @CsvSource({
        "backlink, SIM",
        "backlink, NETTY",
        "mark-sweep, SIM",
        "mark-sweep, NETTY",
        "refcount, SIM",
        "tricolor, SIM",
        "copying, SIM",
        "incremental-copying, SIM"
    })
    void givesItsObjectWhileAnyNodeHoldsThatAndThenNothing(String collector, Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withCollector(collector).withTransport(transport))) {
            Handle object = cluster.node(1).allocate();
            object.write(42);
            Handle keeper = object.send(2);
            Handle weak = handOver(keeper.weak(), 3);
            object.close();
            cluster.settle();

            Handle again = weak.referent().orElseThrow();
            keeper.close();
            cluster.settle();
            assertThat(again.id()).isEqualTo(object.id());
            assertThat(again.read()).isEqualTo(42);

            again.close();
            cluster.settle();
            assertThat(weak.referent()).isEmpty();
            assertThat(cluster.fate(object.id())).isEqualTo(Fate.FREED);
            weak.close();
            assertNothingLeft(cluster);
        }
    }

    @ParameterizedTest
    @CsvSource({"backlink, 3", "mark-sweep, 3", "tricolor, 1", "copying, 1", "incremental-copying, 1"})
    void allThoseToADeadCycleAreCleared(String collector, int nodes) {
        try (Cluster cluster = Cluster.start(SIM.withCollector(collector))) {
            List<Handle> ring = ring(cluster, nodes);
            List<Handle> weak = ring.stream().map(Handle::weak).toList();
            ring.forEach(Handle::close);
            cluster.settle();

            assertThat(weak).allMatch(each -> each.referent().isEmpty());
            weak.forEach(Handle::close);
            assertNothingLeft(cluster);
        }
    }

    /** The delays spread the call over the whole life of a pass. */
    @ParameterizedTest
    @ValueSource(strings = {"backlink", "mark-sweep"})
    void aRaceWithAPassGivesTheWholeCycleOrNothing(String collector) {
        List<Boolean> revived = new ArrayList<>();
        for (long micros = 1; micros < 3_000_000; micros += 1 + micros / 4) {
            try (Cluster cluster = Cluster.start(SIM.withCollector(collector).withSeed(micros))) {
                List<Handle> ring = ring(cluster, 3);
                Handle weak = ring.get(1).weak();
                ring.forEach(Handle::close);
                cluster.sleep(Duration.ofNanos(1000 * micros));

                Optional<Handle> found = weak.referent();
                cluster.settle();
                assertThat(ring)
                        .map(member -> cluster.fate(member.id()))
                        .containsOnly(found.isPresent() ? Fate.LIVE : Fate.FREED);
                assertNoFaults(cluster);
                revived.add(found.isPresent());
            }
        }
        assertThat(revived).contains(true, false);
    }

    @Test
    void isAnObjectThatCanBeStoredNamedAndCollected() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            Handle table = cluster.node(1).allocate();
            Handle weak = object.weak();
            table.set(0, weak);
            weak.bind("weak");
            weak.close();
            cluster.settle();

            try (Handle stored = table.get(0).orElseThrow();
                    Handle named = cluster.node(2).lookup("weak");
                    Handle second = object.weak()) {
                assertThat(List.of(stored, named, second)).map(Handle::id).containsOnly(weak.id());
            }
            table.close();
            cluster.node(1).unbind("weak");
            cluster.settle();
            assertThat(cluster.fate(weak.id())).isEqualTo(Fate.FREED);
            assertThat(object.weak().referent().map(Handle::id)).contains(object.id());
            assertNoFaults(cluster);
        }
    }

    @Test
    void mayReferToAnotherWeakReference() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle inner = cluster.node(1).allocate().weak();
            Handle outer = inner.weak();
            try (Handle found = outer.referent().orElseThrow()) {
                assertThat(found.id()).isEqualTo(inner.id());
            }
            inner.close();
            cluster.settle();
            assertThat(outer.referent()).isEmpty();
            assertNoFaults(cluster);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void misuseIsExplainedAtTheHomeAndElsewhere(int node) {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate().send(node);
            Handle weak = object.weak();

            assertFails(REFUSED, object::referent, "an ordinary object");
            String noContents = "a weak reference, which has no slots or scalars";
            assertFails(REFUSED, () -> weak.write(1), noContents);
            assertFails(REFUSED, weak::read, noContents);
            assertFails(REFUSED, () -> weak.getAndAdd(0, 1), noContents);
            assertFails(REFUSED, () -> weak.writeBytes(0, new byte[1]), noContents);
            assertFails(REFUSED, () -> weak.set(0, object), noContents);
            assertFails(REFUSED, () -> weak.get(0), noContents);
            assertFails(REFUSED, () -> weak.moveTo(3), "stays with its referent");
            assertThat(weak.referent().map(Handle::id)).contains(object.id());
            assertNoFaults(cluster);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"trial-deletion", "swpr", "groups", "timestamps", "central", "levels"})
    void anotherCollectorRefusesByName(String collector) {
        try (Cluster cluster = Cluster.start(SIM.withNodes(1).withCollector(collector))) {
            assertFails(REFUSED, cluster.node(1).allocate()::weak, collector, "does not support weak references");
        }
    }

    @Test
    void aSilentOrExcludedHomeIsAnErrorAndNotAnEmptyResult() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle weak = cluster.node(1).allocate().send(2).weak();
            cluster.faults().crash(1);
            assertFails(UNREACHABLE, weak::referent, "node 1");
            cluster.faults().exclude(1);
            assertFails(LOST, weak::referent, "excluded");
            assertNoFaults(cluster);
        }
    }

    @Test
    void whyNamesTheWeakReferenceThatDoesNotKeepGarbage() {
        try (Cluster cluster = Cluster.start(SIM)) {
            cluster.setAutomaticSearch(false);
            List<Handle> ring = ring(cluster, 3);
            Handle weak = ring.get(0).weak();
            ring.forEach(Handle::close);
            cluster.settle();
            assertThat(cluster.why(ring.get(0).id())).contains("the weak reference " + weak.id() + " does not keep it");
        }
    }

    private static Handle handOver(Handle handle, int node) {
        try (handle) {
            return handle.send(node);
        }
    }

    /** Three objects, on so many nodes. */
    private static List<Handle> ring(Cluster cluster, int nodes) {
        List<Handle> ring = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            ring.add(cluster.node(1 + i % nodes).allocate());
        }
        for (int i = 0; i < 3; i++) {
            try (Handle next = ring.get((i + 1) % 3).send(ring.get(i).node())) {
                ring.get(i).set(0, next);
            }
        }
        return ring;
    }
}
