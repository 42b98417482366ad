package dev.backchain.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import dev.backchain.cluster.Handle;
import java.lang.reflect.Method;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.opentest4j.AssertionFailedError;

class FailuresTest {
    @TempDir
    Path reports;

    @Disabled("FailuresTest runs these, which are meant to fail")
    @WithCluster(transport = "sim")
    static class Samples {
        @Test
        void waitsForAHeldObject(Cluster cluster, Conditions conditions) throws Exception {
            try (Handle a = cluster.node(1).allocate()) {
                Handle b = cluster.node(2).allocate();
                try (b;
                        Handle bOn1 = b.send(1)) {
                    a.set(1, bOn1);
                }
                // One poll that is sure to end, however busy the machine is.
                assertThat(conditions.freed(b.id()).call()).isFalse();
                await().atMost(Duration.ofMillis(200)).until(conditions.freed(b.id()));
            }
        }

        @Test
        void countsWrongly(Cluster cluster) {
            try (Handle a = cluster.node(3).allocate()) {
                a.bind("cache");
            }
            assertEquals(0, cluster.stats().live());
        }

        @Test
        @WithCluster(file = "clusters/without-pins.yaml")
        void losesAnObjectInFlight(Cluster cluster, Faults faults) {
            faults.hold(2, 1);
            try (Handle a = cluster.node(1).allocate()) {
                assertThat(a.send(2).node()).isEqualTo(2);
            }
        }

        @Test
        @WithCluster(collector = "refcont")
        void misspells() {}

        @Test
        void endsInterrupted(Cluster cluster) {
            cluster.node(1).allocate().close();
            Thread.currentThread().interrupt();
        }

        @Test
        void failsInterrupted(Cluster cluster) {
            cluster.node(1).allocate().bind("cache");
            long live = cluster.stats().live();
            Thread.currentThread().interrupt();
            assertEquals(0, live);
        }

        @TestFactory
        DynamicTest failsDynamically(Cluster cluster) {
            return DynamicTest.dynamicTest("second thoughts", () -> countsWrongly(cluster));
        }

        @Test
        void givesUp() {
            abort("not today");
        }

        @Test
        void leavesFaultsBehind(Cluster cluster, Faults faults) {
            cluster.setAutomaticSearch(false);
            assertThat(WithClusterTest.dropCycle(cluster).home()).isEqualTo(1);
            faults.hold(1, 2);
        }
    }

    @Test
    void aTimeoutShowsThePathAsItWasBeforeTheHandlesWereClosed() {
        Throwable failure = failure("waitsForAHeldObject", Map.of());
        assertThat(failure).isInstanceOf(ConditionTimeoutException.class);
        assertThat(failure.getSuppressed()[0].getMessage())
                .contains("seed 1,", "2:1 is kept alive by a handle on node 1 -> 1:1.1 (node 1) -> 2:1 (node 2)");
    }

    @Test
    void anAssertionKeepsItsTypeAndGainsSeedPathAndReport() {
        Throwable failure = failure("countsWrongly", Map.of("backchain.seed", "42", "backchain.transport", "netty"));
        String diagnosis = failure.getSuppressed()[0].getMessage();
        assertThat(failure).isInstanceOf(AssertionFailedError.class);
        assertThat(diagnosis).contains("-Dbackchain.seed=42 -Dbackchain.transport=netty", "the name 'cache'");
        assertThat(Path.of(URI.create(diagnosis.substring(diagnosis.indexOf("file:")))))
                .hasParent(reports)
                .content()
                .contains("Samples.countsWrongly");
    }

    @Test
    void theCheckerFailsATestThatPassedByItself() {
        assertThat(failure("losesAnObjectInFlight", Map.of()))
                .hasMessageStartingWith("the checker: 1:1 was freed")
                .hasMessageContaining("report: file:");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sim", "netty", "process"})
    void aTestMayEndWithItsInterruptFlagSet(String transport) {
        assertThat(run("endsInterrupted", Map.of("backchain.transport", transport))
                        .getStatus())
                .isEqualTo(TestExecutionResult.Status.SUCCESSFUL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"failsInterrupted", "failsDynamically"})
    void anInterruptedOrDynamicTestGainsSeedPathAndReportToo(String sample) {
        Throwable failure = failure(sample, Map.of());
        assertThat(failure).isInstanceOf(AssertionFailedError.class);
        assertThat(failure.getSuppressed()[0].getMessage())
                .contains("Samples." + sample, "-Dbackchain.seed=1", "the name 'cache'", "report: file:");
    }

    @Test
    void aWrongSettingIsExplained() {
        assertThat(failure("misspells", Map.of())).hasMessageContaining("did you mean 'refcount'?");
        assertThat(failure("givesUp", Map.of("backchain.seed", "x"))).hasMessageContaining("backchain.seed");
    }

    @Test
    void onlyAFailureLeavesAReport() {
        assertThat(run("givesUp", Map.of()).getStatus()).isEqualTo(TestExecutionResult.Status.ABORTED);
        assertThat(run("leavesFaultsBehind", Map.of()).getStatus()).isEqualTo(TestExecutionResult.Status.SUCCESSFUL);
        assertThat(reports).isEmptyDirectory();
    }

    private Throwable failure(String sample, Map<String, String> properties) {
        TestExecutionResult result = run(sample, properties);
        assertThat(result.getStatus()).isEqualTo(TestExecutionResult.Status.FAILED);
        return result.getThrowable().orElseThrow();
    }

    private TestExecutionResult run(String sample, Map<String, String> properties) {
        Method method = Arrays.stream(Samples.class.getDeclaredMethods())
                .filter(candidate -> candidate.getName().equals(sample))
                .findFirst()
                .orElseThrow();
        return EngineTestKit.engine("junit-jupiter")
                .selectors(selectMethod(Samples.class, method))
                .configurationParameter("junit.jupiter.conditions.deactivate", "org.junit.*DisabledCondition")
                .configurationParameter("backchain.reports", reports.toString())
                .configurationParameters(properties)
                .execute()
                .testEvents()
                .finished()
                .list()
                .get(0)
                .getRequiredPayload(TestExecutionResult.class);
    }
}
