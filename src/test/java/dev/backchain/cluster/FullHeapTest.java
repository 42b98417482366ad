package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code OUT_OF_MEMORY} is true when a program hears it, and it hears nothing else in its place. */
class FullHeapTest {
    private static final int HEAP_BYTES = 1 << 20;
    private static final int MORE_THAN_HALF = 700_000;

    private static Cluster start(Transport transport) {
        return Cluster.start(ClusterConfig.of(2).withHeap(HEAP_BYTES).withTransport(transport));
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void whatFitsAnEmptyHeapFitsStraightAfterAFailedBulkCall(Transport transport) {
        try (Cluster cluster = start(transport)) {
            for (int i = 0; i < 3; i++) {
                assertThatThrownBy(() -> cluster.node(1).allocateAll(100_000, 0, 1024))
                        .hasMessageEndingWith("the heap of node 1 is full, even after collecting and compacting");
                cluster.node(1).closeAll(cluster.node(1).allocateAll(880, 0, 1024));
            }
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void aFailedSendAllPinsNothingOnceItHasReturned(Transport transport) {
        try (Cluster cluster = start(transport)) {
            cluster.node(2).allocate(0, HEAP_BYTES - 1000);
            List<Handle> many = cluster.node(1).allocateAll(15_000, 0, 0);
            assertThatThrownBy(() -> cluster.node(1).sendAll(many, 2))
                    .hasMessageContaining("the heap of node 2 is full");
            cluster.node(1).closeAll(many);
            cluster.node(1).allocate(0, HEAP_BYTES - 1000);
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource(Transport.class)
    void closesThatAreStillQueuedOnAnotherNodeMakeRoom(Transport transport) {
        try (Cluster cluster = start(transport)) {
            Handle last;
            try (Handle large = cluster.node(1).allocate(0, MORE_THAN_HALF)) {
                last = large.send(2);
            }
            List<Handle> copies = cluster.node(2)
                    .sendAll(Collections.nCopies(100_000, cluster.node(2).allocate()), 2);
            cluster.settle();
            cluster.node(2).closeAll(copies);
            last.close();
            cluster.node(1).allocate(0, MORE_THAN_HALF);
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"false, even after collecting and compacting", "true, and collecting has not made room in time"})
    void eachAllocationThatCannotFitHearsSoHoweverBusyTheNodesAre(boolean passesReferences, String cause) {
        try (Cluster cluster = start(Transport.SIM)) {
            cluster.faults().link(1, 2, new Link(Duration.ofMillis(5), Duration.ZERO, 0));
            Handle far = cluster.node(2).allocate().send(1);
            cluster.node(1).allocate(0, MORE_THAN_HALF);
            cluster.settle();
            Pending<Handle> first = cluster.node(1).allocateAsync(0, MORE_THAN_HALF);
            far.write(1);
            Pending<Handle> second = cluster.node(1).allocateAsync(0, MORE_THAN_HALF);
            while (!second.isDone()) {
                (passesReferences ? far.sendAsync(2) : far.writeAsync(0, 2)).cancel();
                cluster.sleep(Duration.ofMillis(2));
            }
            assertThatThrownBy(first::await).hasMessageEndingWith("the heap of node 1 is full, " + cause);
            assertThatThrownBy(second::await).hasMessageEndingWith("the heap of node 1 is full, " + cause);
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @Test
    void theTimeThatAnAllocationWasQueuedCountsTowardsItsWaitForRoom() {
        ClusterConfig config =
                ScenarioRuns.sim(2).withHeap(HEAP_BYTES).withStep(1).withOperationTimeout(Duration.ofMillis(20));
        try (Cluster cluster = Cluster.start(config)) {
            Handle large = cluster.node(1).allocate(0, MORE_THAN_HALF);
            large.send(2);
            List<Handle> copies = cluster.node(1).sendAll(Collections.nCopies(1000, large), 1);
            cluster.faults().hold(2, 1);
            copies.forEach(Handle::close);
            assertThatThrownBy(() -> cluster.node(1).allocate(0, MORE_THAN_HALF))
                    .hasMessageStartingWith("out-of-memory: ");
        }
    }

    @Test
    void aCancelledAllocationGivesWayToALaterOne() {
        try (Cluster cluster = start(Transport.SIM)) {
            Handle large = cluster.node(1).allocate(0, MORE_THAN_HALF);
            cluster.node(1).allocateAsync(0, MORE_THAN_HALF).cancel();
            Pending<Handle> wanted = cluster.node(1).allocateAsync(0, MORE_THAN_HALF);
            large.close();
            wanted.await();
            assertThat(cluster.stats().live()).isOne();
        }
    }
}
