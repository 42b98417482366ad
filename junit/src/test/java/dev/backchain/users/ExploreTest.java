package dev.backchain.users;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Pending;
import dev.backchain.junit.Explore;
import dev.backchain.junit.WithCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

class ExploreTest {
    @TempDir
    Path reports;

    @Disabled("ExploreTest runs these, which are meant to fail")
    @WithCluster(transport = "sim", report = false)
    static class Samples {
        @Explore(seeds = 20)
        void losesAnUpdate(Cluster cluster) {
            Handle counter = cluster.node(1).allocate();
            Stream.of(counter.send(2), counter.send(3))
                    .map(far -> cluster.spawn(() -> {
                        cluster.sleep(Duration.ofMillis(cluster.random().nextInt(4)));
                        far.write(far.read() + 1);
                        return true;
                    }))
                    .toList()
                    .forEach(Pending::await);
            assertEquals(2, counter.read());
        }

        @Explore(
                seeds = 20,
                faults = {"holds", "crashes"})
        void mindsAnExclusion(Cluster cluster) {
            Handle far = cluster.node(1).allocate().send(2);
            for (int i = 0; i < 100; i++) {
                try {
                    far.getAndAdd(0, 1);
                } catch (OperationException e) {
                    assertThat(e.kind()).isNotEqualTo(OperationException.Kind.LOST);
                }
            }
        }

        @Test
        @WithCluster(transport = "sim", failOnOpenHandles = true)
        void leavesHandlesOpen(Cluster cluster) {
            cluster.node(1).allocate().close();
            cluster.node(2).allocateAll(3, 0, 0);
        }

        @Test
        void startsItsOwnThread(Cluster cluster) {
            CompletableFuture.runAsync(() -> cluster.node(1).allocate(), task -> new Thread(task, "mine").start())
                    .join();
            assertEquals(1, 2);
        }

        @Test
        void forgetsAThread(Cluster cluster) {
            cluster.spawn(() -> cluster.node(1).lookup("nobody"));
            cluster.settle();
        }
    }

    @Explore(
            seeds = 20,
            faults = {"holds", "crashes", "pauses", "skews"})
    @WithCluster(failOnOpenHandles = true, report = false)
    void anErrorThatAFaultExplainsFailsNoTest(Cluster cluster) {
        try (Handle counter = cluster.node(1).allocate();
                Handle far = counter.send(2)) {
            for (int i = 0; i < 50; i++) {
                assertThat(cluster.spawn(() -> far.getAndAdd(0, 1)).await()).isEqualTo(i);
            }
        }
    }

    @Test
    void someSeedsFindARaceAndTheirPropertyRepeatsIt() {
        Events all = run("losesAnUpdate", Map.of());
        assertThat(all.started().count()).isEqualTo(20);
        assertThat(all.failed().count()).isBetween(1L, 19L);
        String diagnosis = failures(all).get(0).getSuppressed()[0].getMessage();
        assertThat(diagnosis)
                .contains("failed in its own code", "the checker found nothing wrong")
                .doesNotContain("collector");
        Events again = run("losesAnUpdate", Map.of("backchain.seed", property("seed", diagnosis)));
        assertThat(again.started().count()).isEqualTo(again.failed().count()).isEqualTo(1);
    }

    @Test
    void theFirstFailureIsShrunk() throws IOException {
        String diagnosis = failures(run("mindsAnExclusion", Map.of()))
                .get(1)
                .getSuppressed()[0]
                .getMessage();
        String file = property("faults", diagnosis);
        assertThat(Files.readAllLines(Path.of(file)))
                .filteredOn(line -> !line.startsWith("after"))
                .hasSize(1);
        assertThat(failures(run(
                        "mindsAnExclusion",
                        Map.of("backchain.seed", property("seed", diagnosis), "backchain.faults", file))))
                .singleElement()
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void openHandlesAreReportedWithTheirLine() {
        assertThat(failures(run("leavesHandlesOpen", Map.of())).get(0))
                .hasMessageStartingWith("3 handles left open on node 2, made at ")
                .hasMessageContaining("leavesHandlesOpen(ExploreTest.java:");
    }

    @Test
    void noRepeatIsPromisedToATestWithItsOwnThreads() {
        assertThat(failures(run("startsItsOwnThread", Map.of()))
                        .get(0)
                        .getSuppressed()[0]
                        .getMessage())
                .contains("(mine)")
                .doesNotContain("repeat");
    }

    @Test
    void anExceptionThatNobodyAwaitsFailsTheTest() {
        assertThat(failures(run("forgetsAThread", Map.of())).get(0))
                .hasMessageStartingWith("no-such-name")
                .hasMessageContaining("in thread 1");
    }

    private static String property(String name, String diagnosis) {
        return diagnosis.split("-Dbackchain\\." + name + "=", 2)[1].split("\\s", 2)[0];
    }

    private static List<Throwable> failures(Events events) {
        return events.failed()
                .map(event -> event.getRequiredPayload(TestExecutionResult.class)
                        .getThrowable()
                        .orElseThrow())
                .toList();
    }

    private Events run(String sample, Map<String, String> properties) {
        return EngineTestKit.engine("junit-jupiter")
                .selectors(selectMethod(Samples.class, sample, Cluster.class))
                .configurationParameter("junit.jupiter.conditions.deactivate", "org.junit.*DisabledCondition")
                .configurationParameter("backchain.reports", reports.toString())
                .configurationParameters(properties)
                .execute()
                .testEvents();
    }
}
