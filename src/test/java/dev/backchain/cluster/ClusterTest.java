package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ClusterTest {
    @Test
    void aCycleAcrossNodesGoesByItself() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2))) {
            Handle a = cluster.node(1).allocate();
            try (Handle b = cluster.node(2).allocate();
                    Handle borrowed = b.send(1)) {
                a.set(0, borrowed);
                borrowed.set(0, a);
                assertThat(cluster.why(b.id())).contains("a handle on node");
            }
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.fate(a.id())).isEqualTo(Fate.LIVE);
            a.close();
            await().pollInterval(Duration.ofMillis(5))
                    .until(() -> cluster.stats().freed() == 2);
            assertThat(cluster.fate(a.id())).isEqualTo(Fate.FREED);
        }
    }

    @ParameterizedTest
    @CsvSource({"NETTY, backlinks, 1", "NETTY, backchain, 2", "SIM, backlinks, 3"})
    void staysSafeAndCompleteWhileSeveralThreadsMutateDuringSearches(Transport transport, String tracking, long seed) {
        ClusterConfig config = ClusterConfig.of(3)
                .withTransport(transport)
                .withTracking(tracking)
                .withStep(2)
                .withOperationTimeout(Duration.ofMinutes(1));
        try (Cluster cluster = Cluster.start(config)) {
            try (Handle board = cluster.node(1).allocate(4, 8)) {
                List<CompletableFuture<Void>> threads = IntStream.range(0, 4)
                        .mapToObj(thread -> CompletableFuture.runAsync(
                                () -> mutate(cluster, board, new Random(seed * 10 + thread)),
                                task -> new Thread(task).start()))
                        .toList();
                threads.forEach(CompletableFuture::join);
                assertThat(cluster.stats().passes()).isGreaterThan(10);
            }
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> {
                        cluster.sleep(Duration.ofMillis(5));
                        return cluster.stats().live() == 0;
                    });
            assertThat(cluster.check().faults()).isEmpty();
            assertThat(cluster.stats().nodes()).allMatch(node -> node.usedBytes() == 0 && node.bookkeeping() == 0);
        }
    }

    /** Hangs rings on a shared board, and walks along those of others while they are being taken down. */
    private static void mutate(Cluster cluster, Handle sharedBoard, Random random) {
        int node = 1 + random.nextInt(3);
        try (Handle board = sharedBoard.send(node)) {
            for (int round = 0; round < 150; round++) {
                try (Handle near = cluster.node(node).allocate();
                        Handle far = cluster.node(1 + random.nextInt(3)).allocate();
                        Handle farHere = far.send(node)) {
                    near.set(0, farHere);
                    farHere.set(0, near);
                    board.set(random.nextInt(4), near);
                }
                Handle walker = board.get(random.nextInt(4)).orElse(null);
                for (int steps = random.nextInt(5); walker != null && steps >= 0; steps--) {
                    try (Handle here = walker) {
                        here.write(here.read() + 1);
                        walker = steps == 0 ? null : here.get(0).orElseThrow();
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NETTY", "SIM"})
    void pipelinedOperationsOfOneNodeKeepTheirOrder(Transport transport) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(transport));
                Handle home = cluster.node(1).allocate(0, 16);
                Handle remote = home.send(2)) {
            List<Pending<Long>> reads = new ArrayList<>();
            for (long value = 0; value < 2000; value++) {
                remote.writeAsync(1, value);
                reads.add(remote.readAsync(1));
            }
            for (int value = 0; value < reads.size(); value++) {
                assertThat(reads.get(value).await()).isEqualTo(value);
            }
            assertThat(home.read()).isZero();
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @Test
    void misuseThrowsAtOnceAndHarmsNothing() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            Handle kept = cluster.node(1).allocate();
            Handle closed = cluster.node(1).allocate();
            Handle elsewhere = kept.send(2);
            closed.close();
            closed.close();
            assertThatThrownBy(() -> closed.readAsync(0)).hasMessageContaining("is closed");
            assertThatThrownBy(() -> kept.setAsync(0, closed)).hasMessageContaining("is closed");
            assertThatThrownBy(() -> kept.set(0, elsewhere)).hasMessageContaining("send it there first");
            assertThatThrownBy(() -> kept.get(2)).isInstanceOf(IndexOutOfBoundsException.class);
            assertThatThrownBy(() -> elsewhere.set(2, elsewhere)).isInstanceOf(IndexOutOfBoundsException.class);
            assertThatThrownBy(() -> elsewhere.read(1)).isInstanceOf(IndexOutOfBoundsException.class);
            assertThatThrownBy(() -> kept.send(3)).hasMessageContaining("no node 3");
            assertThatThrownBy(() -> cluster.node(1).allocate(-1, 0)).isInstanceOf(IllegalArgumentException.class);
            assertThat(cluster.check().faults()).isEmpty();
            assertThat(cluster.stats().live()).isEqualTo(1);
        }
    }

    @Test
    void aClosedClusterRefusesWorkButLetsHandlesClose() {
        Cluster cluster = Cluster.start(ClusterConfig.of(1));
        Handle handle = cluster.node(1).allocate();
        cluster.close();
        assertThatThrownBy(handle::read).hasMessage("the cluster is closed");
        assertThatThrownBy(cluster::stats).hasMessage("the cluster is closed");
        handle.close();
        cluster.close();
    }

    @Test
    void aFullHeapKeepsEveryObject() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(1).withHeap(4096))) {
            List<Handle> handles = new ArrayList<>();
            assertThatThrownBy(() -> {
                        while (handles.add(cluster.node(1).allocate())) {
                            handles.get(handles.size() - 1).write(handles.size());
                        }
                    })
                    .isInstanceOfSatisfying(
                            OperationException.class,
                            e -> assertThat(e.kind()).isEqualTo(OperationException.Kind.OUT_OF_MEMORY));
            assertThat(handles.stream().mapToLong(Handle::read).sum()).isEqualTo(51 * 52 / 2);
        }
    }

    @Test
    void aSendThatArrivesAfterItsDeadlineLeavesNoHandleBehind() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            try (Handle handle = cluster.node(1).allocate()) {
                cluster.faults().hold(1, 2);
                assertThatThrownBy(() -> handle.send(2)).hasMessageStartingWith("unreachable");
            }
            cluster.faults().heal();
            assertThat(cluster.check().faults()).isEmpty();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @Test
    void aHandleOfAnEarlierIncarnationIsLost() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(1))) {
            Handle old = cluster.node(1).allocate();
            cluster.faults().restart(1);
            Handle fresh = cluster.node(1).allocate();
            assertThatThrownBy(old::read).hasMessageStartingWith("lost");
            old.close();
            assertThat(cluster.fate(old.id())).isEqualTo(Fate.LOST);
            assertThat(cluster.fate(fresh.id())).isEqualTo(Fate.LIVE);
            assertThat(cluster.stats()).hasToString("2 allocated, 1 live, 0 freed, 1 lost");
        }
    }
}
