package dev.backchain.collectors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Link;
import dev.backchain.config.Links;
import dev.backchain.config.Vocabulary;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.study.explore.Outcome;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReferenceProtocolsTest {
    private static final String HELD_BY_TWO = "1: new x\n1: send x 2\n1: drop x\nsettle\n";

    private static RunResult play(String references, String statements) {
        return ScenarioRuns.play("collector refcount\nreferences " + references + "\n" + HELD_BY_TWO + statements);
    }

    private static List<String> example(String name, String references) {
        return ScenarioRuns.play(
                        ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("references/" + name + ".scn")),
                        config -> config.withReferences(references))
                .failures();
    }

    @Test
    void eachExampleShowsAWeaknessThatAnotherProtocolLacks() {
        assertThat(example("counting-race", "counting"))
                .containsExactly(
                        "the checker: x was freed while node 2 held x: node 3's decrement overtook the increment"
                                + " that node 2 sent when it gave node 3 a copy, so the count of x fell to 0");
        assertThat(example("counting-race", "weighted")).isEmpty();
        for (String name : List.of("leases-partition", "leases-pause", "leases-skew")) {
            assertThat(example(name, "leases"))
                    .containsExactly("the checker: x was freed while node 2 held x: node 1 had let go of x for node 2,"
                            + " because the end of the lease overtook node 2's renewal");
            assertThat(example(name, "listing")).isEmpty();
        }
        assertThat(example("weighted-leak", "weighted")).isEmpty();
        assertThat(example("weighted-leak", "listing"))
                .singleElement()
                .asString()
                .contains("expected x to be live");
        assertThat(example("indirect-middleman", "indirect")).isEmpty();
        assertThat(example("indirect-middleman", "listing"))
                .singleElement()
                .asString()
                .contains("expected x to be live");
        assertThat(example("listing-crash", "listing")).isEmpty();
        assertThat(example("listing-crash", "leases"))
                .singleElement()
                .asString()
                .contains("expected x to be live");
    }

    @ParameterizedTest
    @CsvSource({"listing, 3", "counting, 1", "weighted, 0", "indirect, 0", "leases, 3"})
    void aCopyCostsWhatTheProtocolIsKnownFor(String references, long messages) {
        assertThat(play(references, "2: send x 3\n").stats().collectorMessages()
                        - play(references, "").stats().collectorMessages())
                .isEqualTo(messages);
    }

    @Test
    void aWeightThatRunsOutBecomesAnIndirectionAndStillAsksNobody() {
        String copies = "2: send x 3\n".repeat(8);
        assertThat(play("weighted", copies).stats().collectorMessages()).isZero();
        RunResult result = play("weighted", copies + """
                3: drop x
                2: send x 3
                2: drop x
                hold 2 1
                3: write x 5
                heal
                settle
                expect live x
                hold 2 1
                3: drop x
                wait 100ms
                expect live x
                heal
                settle
                expect freed x
                """);
        assertThat(result.failures()).isEmpty();
    }

    @Test
    void aLeaseLastsWhileItIsRenewedAndEndsSoonAfterACrash() {
        assertThat(play("leases", """
                        wait 24h
                        expect live x
                        crash 2
                        wait 4m
                        expect live x
                        wait 9m
                        expect freed x
                        """).failures()).isEmpty();
    }

    @Test
    void aHolderThatComesBackRegistersAgainWhatSurvived() {
        assertThat(play("leases", """
                        2: send x 1
                        partition 1 | 2 3
                        wait 1h
                        heal
                        settle
                        1: drop x
                        wait 1h
                        expect live x
                        2: drop x
                        settle
                        expect freed x
                        """).failures()).isEmpty();
    }

    @Test
    void aPinForACrashedNodeAndItsPartOfACycleEndWithTheLease() {
        assertThat(ScenarioRuns.play("""
                        references leases
                        1: new a
                        2: new b
                        set a.0 b
                        set b.0 a
                        1: send a 2
                        2: read a
                        crash 2
                        1: write a 1
                        1: new c
                        try 1: send c 2
                        1: drop a
                        1: drop c
                        wait 13m
                        expect freed a c
                        """).failures()).isEmpty();
    }

    @Test
    void leasesAreRenewedAndRunOutInRealTime() {
        ClusterConfig config = ClusterConfig.of(3).withReferences("leases").withLease(Duration.ofSeconds(1));
        try (Cluster cluster = Cluster.start(config)) {
            ObjectId kept = heldOnlyBy(cluster, 3);
            ObjectId lost = heldOnlyBy(cluster, 2);
            cluster.faults().crash(2);
            await().until(() -> cluster.fate(lost) == Fate.FREED);
            assertThat(cluster.fate(kept)).isEqualTo(Fate.LIVE);
        }
    }

    private static ObjectId heldOnlyBy(Cluster cluster, int node) {
        try (Handle object = cluster.node(1).allocate(0, 8)) {
            return object.send(node).id();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"counting", "weighted", "indirect"})
    void sendsToACrashedNodeAreBoundedWithoutPins(String references) {
        ClusterConfig config = ScenarioRuns.sim(2).withCollector("refcount").withReferences(references);
        try (Cluster cluster = Cluster.start(config)) {
            cluster.controller().faults().setWindow(8);
            Handle object = cluster.node(1).allocate(0, 8);
            cluster.faults().partition(List.of(List.of(1), List.of(2)));
            for (int i = 0; i < 20; i++) {
                assertThatThrownBy(() -> object.send(2)).isInstanceOf(OperationException.class);
            }
            assertThat(cluster.stats().mutatorMessages()).isEqualTo(8);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "weighted, refcount, ''",
        "weighted, tricolor, ''",
        "indirect, refcount, ''",
        "indirect, tricolor, ''",
        "counting, refcount, decrement overtook",
        "leases, refcount, lease overtook",
        "leases, backlink, lease overtook"
    })
    void randomProgramsFindTheDeclaredWeaknessAndNoOther(String references, String collector, String story) {
        Exploration exploration = Exploration.of(
                config -> ResolvedConfig.withCollector(config, collector).withReferences(references));
        List<String> failures = LongStream.rangeClosed(1, 100)
                .mapToObj(exploration::run)
                .filter(Outcome::failed)
                .map(Outcome::message)
                .toList();
        assertThat(failures.isEmpty()).as("%s", failures).isEqualTo(story.isEmpty());
        assertThat(failures).allMatch(message -> message.contains(story));
    }

    @Test
    void anIndirectProxyMustOutliveItsCopies() {
        Exploration careless = Exploration.of(config ->
                config.withCollector("refcount").withReferences("indirect").withoutSafeguard("keep-parent"));
        assertThat(Explorer.explore(careless, 1, 200, 1, Narrator.SILENT)
                        .counterexample()
                        .map(Counterexample::scenario))
                .hasValueSatisfying(scenario -> assertThat(scenario).contains("was freed"));
    }

    @Test
    void aVocabularyOfAUsersOwnKnowsTheInstalledProtocols() {
        Vocabulary names = new Vocabulary(List.of(), List.of(), List.of());
        assertThat(names.references("Indirect")).isEqualTo("indirect");
        assertThatThrownBy(() -> names.references("weigted")).hasMessageContaining("'weighted'");
    }

    @Test
    void whatCannotWorkIsRefusedByName() {
        ClusterConfig weighted = ScenarioRuns.sim(3).withReferences("weighted");
        for (String collector : List.of("backlink", "mark-sweep", "trial-deletion", "timestamps", "central")) {
            assertRefused(weighted.withCollector(collector), "the " + collector + " collector must know", "weighted");
        }
        assertRefused(weighted.withCollector("refcount").withoutSafeguard("pin"), "weighted", "no safeguard 'pin'");
        assertRefused(weighted.withReferences("lease"), "'leases'");
        assertRefused(
                weighted.withReferences("leases")
                        .withLinks(Links.of(new Link(Duration.ofMinutes(2), Duration.ZERO, 0))),
                "leases of 10m cannot be renewed");
        assertThatThrownBy(() -> ScenarioRuns.play("lease 1ms\n")).hasMessageContaining("at least 20ms");
    }

    private static void assertRefused(ClusterConfig config, String... words) {
        assertThatThrownBy(() -> ResolvedConfig.of(config))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(words);
    }
}
