package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An operation that is given up leaves no handle behind. */
class CancelTest {
    /** Starts a get whose answer is held up, and closes every handle but the one that it will bring. */
    private static Pending<Optional<Handle>> heldUpGet(Cluster cluster) {
        try (Handle box = cluster.node(1).allocate();
                Handle far = box.send(2);
                Handle inner = cluster.node(1).allocate()) {
            box.set(0, inner);
            cluster.faults().hold(1, 2);
            return far.getAsync(0);
        }
    }

    private static void assertNothingIsLeft(Cluster cluster) {
        cluster.faults().heal();
        assertThat(cluster.check().faults()).isEmpty();
        assertThat(cluster.stats().live()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"SIM, cancel", "SIM, future", "SIM, timeout", "SIM, complete", "NETTY, cancel", "NETTY, timeout"})
    void theHandleThatComesLaterIsClosed(Transport transport, String how) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(transport))) {
            Pending<Optional<Handle>> get = heldUpGet(cluster);
            switch (how) {
                case "cancel" -> assertThat(get.cancel()).isTrue();
                case "future" -> assertThat(get.toFuture().cancel(true)).isTrue();
                case "timeout" ->
                    get.toFuture()
                            .orTimeout(1, TimeUnit.MILLISECONDS)
                            .exceptionally(late -> null)
                            .join();
                default -> get.toFuture().complete(Optional.empty());
            }
            assertThat(get.isDone()).isTrue();
            assertThatThrownBy(get::await).isInstanceOf(CancellationException.class);
            assertNothingIsLeft(cluster);
        }
    }

    @Test
    void aHandleThatHasComeIsClosedUnlessSomebodyHasIt() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            Pending<Handle> unread = cluster.node(1).allocateAsync(0, 8);
            Pending<Handle> read = cluster.node(1).allocateAsync(0, 8);
            try (Handle kept = read.await()) {
                assertThat(unread.isDone() && unread.cancel()).isTrue();
                assertThat(read.cancel()).isFalse();
                assertThat(read.await()).isSameAs(kept);
                assertThat(kept.read()).isZero();
            }
            assertNothingIsLeft(cluster);
        }
    }

    @Test
    void cancellingEndsOtherThreadsWaitsAndTheOperationsFutures() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withOperationTimeout(Duration.ofHours(1)))) {
            Pending<Optional<Handle>> get = heldUpGet(cluster);
            CompletableFuture<?> future = get.toFuture();
            CompletableFuture<?> waiter = CompletableFuture.runAsync(get::await);
            get.cancel();
            assertThatThrownBy(waiter::join).hasCauseInstanceOf(CancellationException.class);
            assertThatThrownBy(future::join).isInstanceOf(CancellationException.class);
            assertNothingIsLeft(cluster);
        }
    }

    @Test
    void cancellingOneWatchLeavesTheOthersOnThatObject() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(1))) {
            Handle object = cluster.node(1).allocate();
            cluster.whenFreed(object.id()).cancel();
            Pending<?> cancelled = cluster.whenFreed(object.id());
            Pending<?> kept = cluster.whenFreed(object.id());
            cancelled.cancel();
            assertThat(kept.isDone()).isFalse();
            object.close();
            kept.await();
            assertThatThrownBy(cancelled::await).isInstanceOf(CancellationException.class);
        }
    }

    @Test
    void aFutureRacesWithItsCancellationAndOnlyOneSideGetsTheHandle() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(1))) {
            for (int i = 0; i < 2000; i++) {
                CompletableFuture<Handle> future =
                        cluster.node(1).allocateAsync(0, 8).toFuture();
                IntStream.range(0, i).forEach(spin -> Thread.onSpinWait());
                if (!future.cancel(false)) {
                    try (Handle won = future.join()) {
                        won.read();
                    }
                }
            }
            assertNothingIsLeft(cluster);
        }
    }
}
