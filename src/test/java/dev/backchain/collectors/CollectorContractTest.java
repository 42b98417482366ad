package dev.backchain.collectors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.node.Collectors;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.workload.run.Narrator;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every collector owes, with every option. */
class CollectorContractTest {
    static Stream<String> variants() {
        return Stream.concat(
                Collectors.PLANS.names().stream(),
                Stream.of(
                        "mark-sweep marker=scan",
                        "mark-sweep marker=hybrid stack-size=2",
                        "mark-sweep marker=schorr-waite compact=true",
                        "refcount count-bits=1",
                        "levels promote=true"));
    }

    static Stream<String> variantsThatPromiseSomething() {
        return variants().filter(variant -> promise(variant) != Promise.NOTHING);
    }

    static ClusterConfig with(String variant, ClusterConfig base) {
        String[] words = variant.split("[ =]", -1);
        ClusterConfig config = base.withCollector(words[0]);
        for (int i = 1; i < words.length; i += 2) {
            config = config.withCollectorOption(words[i], words[i + 1]);
        }
        return config;
    }

    private static Promise promise(String variant) {
        ClusterConfig config = with(variant, ScenarioRuns.sim(1));
        return ResolvedConfig.collector(config.collector()).promise(config.collectorOptions());
    }

    @ParameterizedTest
    @MethodSource("variants")
    void keepsItsPromiseUnderRandomProgramsAndFaults(String variant) {
        Exploration exploration = Exploration.of(config -> with(variant, config));
        assertThat(Explorer.explore(exploration, 1, 100, 2, Narrator.SILENT)
                        .counterexample()
                        .map(Counterexample::scenario))
                .isEmpty();
    }

    /** The heap grows many times on the way, and with such short steps it does so in the middle of collections. */
    @ParameterizedTest
    @MethodSource("variants")
    void keepsALongListIntactAmongGarbage(String variant) {
        try (Cluster cluster = Cluster.start(with(variant, ScenarioRuns.sim(1).withStep(2)))) {
            Handle head = cluster.node(1).allocate();
            for (int i = 1; i <= 1500; i++) {
                Handle next = cluster.node(1).allocate(1 + i % 3, 8 + i % 40);
                next.write(i);
                next.set(0, head);
                head.close();
                head = next;
                cluster.node(1).allocate().close();
                if (i % 100 == 0) {
                    cluster.sleep(Duration.ofMillis(4));
                }
            }
            cluster.settle();
            for (int i = 1500; i >= 1; i--) {
                assertThat(head.read()).isEqualTo(i);
                Handle next = head.get(0).orElseThrow();
                head.close();
                head = next;
            }
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @ParameterizedTest
    @MethodSource("variantsThatPromiseSomething")
    void collectsWhenTheHeapIsFull(String variant) {
        try (Cluster cluster = Cluster.start(with(variant, ScenarioRuns.sim(3).withHeap(4096)))) {
            for (int i = 0; i < 40; i++) {
                try (Handle big = cluster.node(3).allocate(1, 900)) {
                    big.send(2).close();
                }
            }
            cluster.settle();
            assertThat(cluster.stats().freed()).isEqualTo(40);
            assertThat(cluster.stats().nodes()).allMatch(node -> node.usedBytes() == 0 && node.bookkeeping() == 0);
        }
    }

    @ParameterizedTest
    @MethodSource("variantsThatPromiseSomething")
    void freesExactlyTheCyclesThatItPromises(String variant) {
        try (Cluster cluster = Cluster.start(with(variant, ScenarioRuns.sim(2)))) {
            try (Handle local = cluster.node(1).allocate();
                    Handle a = cluster.node(1).allocate();
                    Handle b = cluster.node(2).allocate();
                    Handle bOn1 = b.send(1)) {
                local.set(0, local);
                a.set(0, bOn1);
                bOn1.set(0, a);
            }
            Promise promise = promise(variant);
            assertThat(cluster.check().garbageLeft())
                    .isEqualTo(promise == Promise.ALL ? 0 : promise == Promise.LOCAL_CYCLES ? 2 : 3);
        }
    }
}
