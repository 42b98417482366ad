package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WhenChangedTest {
    private static final ClusterConfig SIM = ScenarioRuns.sim(3);

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void everyWaiterHearsOfAnyKindOfWrite(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle home = cluster.node(1).allocate(0, 16);
            Handle far = home.send(2);
            Handle writer = home.send(3);
            List<Runnable> writes = List.of(
                    () -> writer.write(1, 1),
                    () -> writer.getAndAdd(1, 1),
                    () -> home.compareAndSet(1, 2, 3),
                    () -> writer.writeBytes(7, new byte[] {9, 4}));
            for (int before = 0; before < writes.size(); before++) {
                List<Pending<Long>> waits = List.of(home.whenChanged(1, before), far.whenChanged(1, before));
                writer.write(0, 77);
                writer.write(1, before);
                cluster.settle();
                assertThat(waits).noneMatch(Pending::isDone);
                writes.get(before).run();
                assertThat(waits).map(Pending::await).containsOnly(before + 1L);
            }
            assertThat(far.whenChanged(1, 0).await()).isEqualTo(4);
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void aWaitSendsNothingAndOutlastsTheTimeoutAndAPartition() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle home = cluster.node(1).allocate();
            Pending<Long> wait = home.send(2).whenChanged(0, 0);
            cluster.settle();
            long frames = cluster.stats().frames();
            cluster.sleep(Duration.ofHours(1));
            assertThat(cluster.stats().frames()).isEqualTo(frames);
            cluster.faults().hold(1, 2);
            home.write(5);
            cluster.sleep(Duration.ofMinutes(1));
            assertThat(wait.isDone()).isFalse();
            cluster.faults().heal();
            assertThat(wait.await()).isEqualTo(5);
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void aWaitFailsWhenItsObjectIsFreedOrLost() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Pending<Long> onFreed;
            try (Handle home = cluster.node(1).allocate();
                    Handle far = home.send(2)) {
                onFreed = far.whenChanged(0, 0);
            }
            Pending<Long> onLost = cluster.node(3).allocate().send(2).whenChanged(0, 0);
            cluster.settle();
            cluster.faults().exclude(3);
            assertThatThrownBy(onFreed::await).hasFieldOrPropertyWithValue("kind", OperationException.Kind.FREED);
            assertThatThrownBy(onLost::await).hasFieldOrPropertyWithValue("kind", OperationException.Kind.LOST);
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void aCancelledWaitLeavesNothingBehindAndAMissingWordIsRefused() {
        try (Cluster cluster = Cluster.start(SIM)) {
            try (Handle home = cluster.node(1).allocate();
                    Handle far = home.send(2)) {
                assertThatThrownBy(() -> far.whenChanged(1, 0).await()).isInstanceOf(IndexOutOfBoundsException.class);
                Pending<Long> wait = far.whenChanged(0, 0);
                cluster.settle();
                assertThat(wait.cancel()).isTrue();
            }
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().nodes()).allMatch(node -> node.bookkeeping() == 0);
        }
    }
}
