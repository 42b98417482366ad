package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
    private final Cluster cluster = Cluster.start(ClusterConfig.of(3).withTransport(Transport.SIM));

    @AfterEach
    void theCheckerAgrees() {
        try (cluster) {
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    private void isolate(int node) {
        cluster.faults()
                .partition(List.of(
                        List.of(node),
                        IntStream.rangeClosed(1, 3)
                                .filter(other -> other != node)
                                .boxed()
                                .toList()));
    }

    private void heal() {
        cluster.faults().heal();
        cluster.settle();
    }

    private ObjectId bindNew(int node, String name) {
        try (Handle object = cluster.node(node).allocate()) {
            object.bind(name);
            return object.id();
        }
    }

    private void churn(int node, int names) {
        try (Handle object = cluster.node(node).allocate()) {
            IntStream.range(0, names)
                    .mapToObj(i -> object.bindAsync(object.id() + "-" + i))
                    .toList()
                    .forEach(Pending::await);
            IntStream.range(0, names)
                    .mapToObj(i -> cluster.node(node).unbindAsync(object.id() + "-" + i))
                    .toList()
                    .forEach(Pending::await);
        }
    }

    private void assertUnbound(int node, String name) {
        assertThatThrownBy(() -> cluster.node(node).lookup(name)).hasMessageStartingWith("no-such-name");
    }

    private long waits() {
        return cluster.controller().counters().read().entries().stream()
                .mapToLong(entry -> entry.counters().getWaits())
                .sum();
    }

    @Test
    void aBindJustBeforeACongestedPartitionHealsEndsAndLeavesNoRoot() {
        Handle far = cluster.node(2).allocate().send(1);
        Handle object = cluster.node(1).allocate();
        isolate(1);
        IntStream.range(0, 25_000).forEach(value -> far.writeAsync(0, value));
        cluster.sleep(Duration.ofSeconds(6));
        Pending<Void> bind = object.bindAsync("x");
        cluster.sleep(Duration.ofMillis(10));
        cluster.faults().heal();
        bind.await();
        cluster.node(2).unbind("x");
        object.close();
        cluster.settle();
        assertThat(cluster.fate(object.id())).isEqualTo(Fate.FREED);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 8})
    void aSlowReaderFindsANameThatNeverStopsMoving(int bindsAtOnce) {
        List<Handle> objects =
                List.of(cluster.node(1).allocate(), cluster.node(2).allocate());
        objects.get(0).bind("p");
        for (int node = 1; node <= 2; node++) {
            cluster.controller().faults().setLink(3, node, new Link(Duration.ofMillis(3), Duration.ZERO, 0));
        }
        List<Pending<Void>> binds = new ArrayList<>();
        Pending<Handle> lookup = cluster.node(3).lookupAsync("p");
        int found = 0;
        for (int i = 0; i < 200 * bindsAtOnce; i++) {
            binds.add(objects.get(i % 2).bindAsync("p"));
            cluster.sleep(Duration.ofNanos(700_000));
            binds.get(Math.max(0, i + 1 - bindsAtOnce)).await();
            if (lookup.isDone()) {
                lookup.await().close();
                lookup = cluster.node(3).lookupAsync("p");
                found++;
            }
        }
        assertThat(found).isGreaterThan(50);
    }

    @Test
    void namesThatComeAndGoBesideACrashedNodeTakeBoundedMemory() {
        cluster.faults().crash(3);
        churn(1, 5_000);
        long early = waits();
        churn(1, 5_000);
        assertThat(waits()).isPositive().isEqualTo(early);
    }

    @Test
    void noNumberOfOtherNamesBringsBackABindingThatWasReplacedBehindAPartition() {
        ObjectId old = bindNew(3, "p");
        isolate(3);
        bindNew(1, "p");
        cluster.node(1).unbind("p");
        churn(1, 5_000);
        heal();
        assertUnbound(3, "p");
        assertThat(cluster.fate(old)).isEqualTo(Fate.FREED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReplacedBindingStaysGoneWhenAllWhoKnewAreExcluded(boolean nodeTwoKnew) {
        ObjectId old = bindNew(3, "p");
        isolate(nodeTwoKnew ? 3 : 1);
        bindNew(1, "p");
        churn(1, 5_000);
        cluster.faults().exclude(1);
        heal();
        assertUnbound(2, "p");
        assertThat(cluster.fate(old)).isEqualTo(Fate.FREED);
    }

    @Test
    void stampsDoNotRunAheadOfTheClock() {
        churn(1, 5_000);
        isolate(3);
        bindNew(1, "p");
        cluster.controller().actAs(2);
        ObjectId later = bindNew(3, "p");
        heal();
        assertThat(cluster.node(2).lookup("p").id()).isEqualTo(later);
    }

    @Test
    void anyNodeListsTheNamesThatAreBound() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(3))) {
            assertThat(cluster.node(3).names()).isEmpty();
            List.of("pear", "apple", "gone").forEach(cluster.node(1).allocate()::bind);
            cluster.node(2).allocate().bind("größe, \"2\"");
            cluster.node(2).unbind("gone");
            assertThat(cluster.node(3).names()).containsExactly("apple", "größe, \"2\"", "pear");
            cluster.faults().exclude(2);
            cluster.settle();
            assertThat(cluster.node(3).names()).containsExactly("apple", "pear");
            assertThat(cluster.check().ok()).isTrue();
        }
    }
}
