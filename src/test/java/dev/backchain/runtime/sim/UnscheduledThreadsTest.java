package dev.backchain.runtime.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.Limits;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Under the simulator, one thread may wait for what another is about to do. */
class UnscheduledThreadsTest {
    /** Returns once the new thread has gone to sleep in its wait. */
    private static CompletableFuture<Void> waiting(Runnable wait) {
        AtomicReference<Thread> waiter = new AtomicReference<>();
        CompletableFuture<Void> done = CompletableFuture.runAsync(wait, task -> {
            waiter.set(new Thread(task));
            waiter.get().start();
        });
        await().pollInterval(Duration.ofMillis(2))
                .until(() -> waiter.get().getState() == Thread.State.TIMED_WAITING || done.isDone());
        return done;
    }

    @ParameterizedTest
    @CsvSource({"listing, false", "listing, true", "leases, false", "leases, true"})
    void aWatchWaitsForAnotherThreadsClose(String references, boolean limited) {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2).withReferences(references))) {
            Handle far;
            try (Handle object = cluster.node(1).allocate()) {
                far = object.send(2);
            }
            Pending<?> freed = cluster.whenFreed(far.id());
            CompletableFuture<Void> waiter = waiting(() -> {
                if (limited) {
                    freed.await(Duration.ofMinutes(1));
                } else {
                    freed.await();
                }
            });
            far.close();
            assertThat(waiter).succeedsWithin(Duration.ofMinutes(1));
        }
    }

    @Test
    void aWaitWithNoLimitDoesNotRunOutAnotherThreadsLimit() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(1))) {
            List<Handle> objects = cluster.node(1).allocateAll(2, 0, 0);
            CompletableFuture<Void> limited =
                    waiting(() -> cluster.whenFreed(objects.get(0).id()).await(Duration.ofMinutes(1)));
            CompletableFuture<Void> endless =
                    waiting(() -> cluster.whenFreed(objects.get(1).id()).await());
            cluster.node(1).closeAll(objects);
            assertThat(CompletableFuture.allOf(limited, endless)).succeedsWithin(Duration.ofMinutes(1));
        }
    }

    @Test
    void anOperationWaitsForAnotherThreadsHeal() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            Handle far = cluster.node(1).allocate().send(2);
            cluster.faults().hold(2, 1);
            CompletableFuture<Void> writer = waiting(() -> far.write(7));
            cluster.faults().heal();
            assertThat(writer).succeedsWithin(Duration.ofMinutes(1));
        }
    }

    @Test
    void closingTheClusterEndsAThreadThatWouldSimulateForYears() {
        CompletableFuture<Void> sleeper;
        try (Cluster cluster =
                Cluster.start(ScenarioRuns.sim(2).withReferences("leases").withLease(Duration.ofSeconds(1)))) {
            Handle far = cluster.node(1).allocate().send(2);
            long before = cluster.stats().frames();
            sleeper = CompletableFuture.runAsync(
                    () -> cluster.sleep(Limits.MAX_DURATION), task -> new Thread(task).start());
            await().until(() -> cluster.stats().frames() > before + 100);
            assertThat(far.read()).isZero();
        }
        assertThatThrownBy(sleeper::join).hasRootCauseMessage("the cluster is closed");
    }

    @Test
    void aWaitThatNobodyEndsFailsAndSaysWhy() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2).withReferences("leases"))) {
            Handle far = cluster.node(1).allocate().send(2);
            assertThatThrownBy(cluster.whenFreed(far.id())::await)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("no other thread has used it for 10 s");
        }
    }
}
