package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PendingTest {
    private static final ClusterConfig SIM = ClusterConfig.of(2).withTransport(Transport.SIM);

    @Test
    void aWatchHasNoDeadlineAndKeepsNothingAlive() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle object = cluster.node(1).allocate();
            object.set(0, object);
            Pending<?> freed = cluster.whenFreed(object.id());
            Pending<?> again = cluster.whenFreed(object.id());
            assertThatThrownBy(() -> freed.await(Duration.ofDays(1)))
                    .hasMessageStartingWith("timed-out: node 1 did not report that 1:1 is freed within 24h");
            object.close();
            freed.await(Duration.ofSeconds(Long.MAX_VALUE));
            assertThat(again.isDone()).isTrue();
            Handle successor = cluster.node(1).allocate();
            cluster.whenFreed(object.id()).await();
            assertThat(successor.id()).hasToString("1:1~1");
            assertThatThrownBy(() -> cluster.whenFreed(new ObjectId(5)))
                    .hasMessageEndingWith("is not an object of this cluster");
        }
    }

    @Test
    void aWatchOutlastsACrashAndFailsWithTheExclusion() {
        try (Cluster cluster = Cluster.start(SIM)) {
            ObjectId id = cluster.node(2).allocate().id();
            Pending<?> freed = cluster.whenFreed(id);
            cluster.faults().crash(2);
            cluster.sleep(Duration.ofHours(1));
            assertThat(freed.isDone()).isFalse();
            cluster.faults().exclude(2);
            assertThatThrownBy(freed::await)
                    .hasMessageStartingWith("lost: ")
                    .hasMessageEndingWith("node 2 has been excluded");
            assertThatThrownBy(cluster.whenFreed(id)::await).hasMessageStartingWith("lost: ");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void anOperationGoesOnAfterItsTimeLimit(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle far = cluster.node(1).allocate().send(2);
            cluster.faults().hold(2, 1);
            Pending<Long> addition = far.getAndAddAsync(0, 5);
            assertThatThrownBy(() -> addition.await(Duration.ofMillis(20)))
                    .hasMessage(
                            "timed-out: node 2 did not add to word 0 of 1:1 within 20ms: it still waits for node 1");
            cluster.faults().heal();
            assertThat(addition.await(Duration.ofMinutes(1))).isZero();
            assertThat(far.read()).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void whatDependsOnAFutureMayWaitForTheCluster(Transport transport) throws Exception {
        CompletableFuture<?> never;
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle object = cluster.node(1).allocate();
            CompletableFuture<Long> sum =
                    object.sendAsync(2).toFuture().thenApply(far -> far.getAndAdd(0, 3) + far.read());

            CompletableFuture.allOf(sum).get(30, TimeUnit.SECONDS);
            assertThat(sum).isCompletedWithValue(3L);
            assertThatThrownBy(object.readAsync(9).toFuture()::join)
                    .hasCauseInstanceOf(IndexOutOfBoundsException.class);
            never = cluster.whenFreed(object.id()).toFuture();
        }
        assertThatThrownBy(() -> never.get(30, TimeUnit.SECONDS)).hasRootCauseMessage("the cluster is closed");
    }

    @Test
    void aLinkIsSlowUntilItIsHealed() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle far = cluster.node(1).allocate().send(2);
            cluster.faults().link(2, 1, new Link(Duration.ofMillis(50), Duration.ZERO, 0));
            Pending<?> write = far.writeAsync(0, 1);
            cluster.sleep(Duration.ofMillis(49));
            assertThat(write.isDone()).isFalse();
            write.await(Duration.ofMillis(3));
            cluster.faults().heal();
            far.writeAsync(0, 2).await(Duration.ofMillis(3));
        }
    }
}
