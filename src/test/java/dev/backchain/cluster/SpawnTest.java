package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SpawnTest {
    private static Cluster start(Transport transport, long seed) {
        return Cluster.start(ClusterConfig.of(3).withTransport(transport).withSeed(seed));
    }

    /** The order in which three threads got their numbers from one counter, and the run's digest. */
    private static String race(long seed) {
        try (Cluster cluster = start(Transport.SIM, seed)) {
            Handle far = cluster.node(1).allocate().send(2);
            List<Pending<String>> threads = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                threads.add(cluster.spawn(() -> far.getAndAdd(0, 1) + "," + far.getAndAdd(0, 1)));
            }
            return threads.stream().map(Pending::await).toList() + " "
                    + cluster.controller().simulator().orElseThrow().digest();
        }
    }

    @Test
    void aSeedRepeatsAnInterleavingAndOtherSeedsGiveOthers() {
        List<String> first = LongStream.range(0, 12).mapToObj(SpawnTest::race).toList();
        assertThat(LongStream.range(0, 12).mapToObj(SpawnTest::race)).containsExactlyElementsOf(first);
        assertThat(first.stream().map(run -> run.substring(0, run.indexOf(']'))).distinct())
                .hasSizeGreaterThan(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void awaitGivesTheResultOrTheException(Transport transport) {
        try (Cluster cluster = start(transport, 1)) {
            assertThat(cluster.spawn(() -> cluster.spawn(() -> 7).await()).await())
                    .isEqualTo(7);
            assertThatThrownBy(cluster.spawn(() -> cluster.node(1).lookup("nobody"))::await)
                    .isInstanceOf(OperationException.class);
            assertThatThrownBy(cluster.spawn(() -> Files.readString(Path.of("no such file")))::await)
                    .isInstanceOf(CompletionException.class)
                    .hasCauseInstanceOf(IOException.class);
            assertThat(cluster.spawn(() -> cluster.node(2).allocate().node()).toFuture())
                    .succeedsWithin(Duration.ofMinutes(1))
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void cancellingEndsAThreadEvenIfItCatchesExceptions(Transport transport) {
        try (Cluster cluster = start(transport, 1)) {
            AtomicReference<Thread> thread = new AtomicReference<>();
            Pending<?> stubborn = cluster.spawn(() -> {
                thread.set(Thread.currentThread());
                while (true) {
                    try {
                        cluster.sleep(Duration.ofHours(1));
                    } catch (IllegalStateException ignored) {
                        // It carries on.
                    }
                }
            });
            await().until(() -> {
                cluster.sleep(Duration.ofMillis(1));
                return thread.get() != null;
            });
            assertThatThrownBy(() -> stubborn.await(Duration.ofMillis(5)))
                    .hasMessage("timed-out: thread 1 did not end within 5ms");
            assertThat(stubborn.cancel()).isTrue();
            cluster.settle();
            await().until(() -> !thread.get().isAlive());
            assertThatThrownBy(stubborn::await).isInstanceOf(CancellationException.class);
        }
    }

    @Test
    void eachThreadDrawsTheSameNumbersOnEveryTransport() {
        List<List<Long>> drawn = new ArrayList<>();
        for (Transport transport : List.of(Transport.SIM, Transport.NETTY)) {
            try (Cluster cluster = start(transport, 5)) {
                Callable<Long> draw = () -> cluster.random().nextLong();
                drawn.add(List.of(
                        cluster.spawn(draw).await(),
                        cluster.spawn(draw).await(),
                        cluster.random().nextLong()));
            }
        }
        assertThat(drawn.get(0)).doesNotHaveDuplicates().isEqualTo(drawn.get(1));
    }

    @Test
    void aThousandThreadsSleepSideBySideInVirtualTime() {
        try (Cluster cluster = start(Transport.SIM, 1)) {
            Handle counter = cluster.node(1).allocate();
            Handle far = counter.send(2);
            long startNanos = cluster.nanoTime();
            IntStream.range(0, 1000)
                    .mapToObj(i -> cluster.spawn(() -> {
                        cluster.sleep(Duration.ofHours(1));
                        return far.getAndAdd(0, 1);
                    }))
                    .toList()
                    .forEach(Pending::await);
            assertThat(counter.read()).isEqualTo(1000);
            assertThat(Duration.ofNanos(cluster.nanoTime() - startNanos).toMinutes())
                    .isEqualTo(60);
        }
    }

    @Test
    void settleLetsThreadsRunThatAreReady() {
        try (Cluster cluster = start(Transport.SIM, 1)) {
            Pending<Handle> thread =
                    cluster.spawn(() -> cluster.node(1).allocate().send(2));
            cluster.settle();
            assertThat(thread.isDone()).isTrue();
        }
    }

    @Test
    void threadsMayRestartNodesAtTheSameTime() {
        try (Cluster cluster = start(Transport.SIM, 1)) {
            Stream.of(2, 3, 2)
                    .map(node -> cluster.spawn(() -> {
                        cluster.faults().restart(node);
                        return node;
                    }))
                    .toList()
                    .forEach(Pending::await);
            assertThat(cluster.node(2).allocate().id()).hasToString("2'3:1");
        }
    }

    @Test
    void closingTheClusterEndsItsThreads() {
        AtomicReference<Thread> thread = new AtomicReference<>();
        try (Cluster cluster = start(Transport.SIM, 1)) {
            cluster.spawn(() -> {
                thread.set(Thread.currentThread());
                return cluster.whenFreed(cluster.node(1).allocate().id()).await();
            });
            cluster.settle();
        }
        await().until(() -> !thread.get().isAlive());
    }

    @Test
    void aCallerThatWaitsOutsideTheClusterForASpawnedThreadIsTold() {
        Cluster cluster = start(Transport.SIM, 1);
        CountDownLatch latch = new CountDownLatch(1);
        cluster.spawn(() -> {
            latch.countDown();
            return true;
        });
        assertThatThrownBy(latch::await).isInstanceOf(InterruptedException.class);
        assertThatThrownBy(cluster::close).hasMessageContaining("is blocked outside the cluster");
    }
}
