package dev.backchain.collectors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the concurrent rivals of the backward search owe beyond the contract, and where each pays. */
class CycleCollectorsTest {
    static final List<String> ALL = List.of("trial-deletion", "timestamps", "central", "swpr", "groups");

    private static Cluster start(String collector, int nodes) {
        return Cluster.start(ScenarioRuns.sim(nodes).withCollector(collector));
    }

    private static RunResult passing(String collector, String scenario) {
        RunResult result = ScenarioRuns.play("collector " + collector + "\n" + scenario);
        assertThat(result.failures()).isEmpty();
        return result;
    }

    private static void link(Handle source, int slot, Handle target) {
        try (Handle near = target.send(source.id().home())) {
            source.set(slot, near);
        }
    }

    /** Returns the only handle on a ring that alternates between two nodes. */
    private static Handle ring(Cluster cluster, int length, int node, int otherNode) {
        List<Handle> ring = new ArrayList<>();
        for (int i = 0; i < length; i++) {
            ring.add(cluster.node(i % 2 == 0 ? node : otherNode).allocate());
        }
        for (int i = 0; i < length; i++) {
            link(ring.get(i), 0, ring.get((i + 1) % length));
        }
        ring.subList(1, length).forEach(Handle::close);
        return ring.get(0);
    }

    private record Cost(long visits, long messages) {}

    /** What it takes to free a ring of two beside a live one, to which it may point. */
    private static Cost cost(String collector, int live, boolean pointsToLive) {
        try (Cluster cluster = start(collector, 4)) {
            Handle kept = ring(cluster, live, 2, 3);
            Handle dead = ring(cluster, 2, 2, 3);
            if (pointsToLive) {
                try (Handle second = kept.get(0).orElseThrow()) {
                    dead.set(1, second);
                }
            }
            cluster.settle();
            Stats before = cluster.stats();
            dead.close();
            cluster.settle();
            Stats after = cluster.stats();
            assertThat(after.freed()).isEqualTo(2);
            return new Cost(after.visited() - before.visited(), after.collectorMessages() - before.collectorMessages());
        }
    }

    @Test
    void trialDeletionPaysForTheLiveObjectsThatGarbagePointsTo() {
        assertThat(cost("trial-deletion", 200, false)).isEqualTo(cost("trial-deletion", 20, false));
        assertThat(cost("trial-deletion", 200, true).visits()).isGreaterThan(400);
    }

    @Test
    void timestampsCrossEveryLiveRemoteReference() {
        assertThat(cost("timestamps", 200, false).messages()).isGreaterThan(200);
    }

    @Test
    void swprStopsAtLiveObjectsThatHaveAnotherStrongEdge() {
        assertThat(cost("swpr", 200, false)).isEqualTo(cost("swpr", 20, false));
        assertThat(cost("swpr", 200, true).visits()).isLessThan(50);
    }

    /** With ids in the order of the list, each collection would claim all those before it. */
    @Test
    void swprClaimsEachBlockOfAListThatWasBuiltInOrderOnlyAFewTimes() {
        RunResult result = passing("swpr", """
        nodes 200
        1: new o1
        repeat i 2..200
          {i}: new o{i}
          set o{i-1}.0 o{i}
          set o{i}.1 o{i-1}
          settle
        end
        gc off
        repeat i 1..200
          drop o{i}
        end
        gc on
        settle
        expect objects 0
        """);
        assertThat(result.stats().messagesByKind().get("CLAIM")).isLessThan(398 * 10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"swpr-waits-for-the-living", "groups-and-distance"})
    void theBackwardSearchLacksTheWeaknessOfThisExample(String name) {
        Scenario example = ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("collectors/" + name + ".scn"));
        assertThat(ScenarioRuns.play(example, config -> config).failures()).isEmpty();
        assertThat(ScenarioRuns.play(example, config -> config.withCollector("backlink"))
                        .failures())
                .first()
                .asString()
                .contains("to be live");
    }

    /** Each of these seeds once left garbage, after an exclusion or beside a link that came and went. */
    @ParameterizedTest
    @CsvSource({"swpr, 862", "groups, 150", "groups, 2275", "groups, 9137", "groups, 11462"})
    void leavesNoGarbageWhenACollectionIsBrokenOff(String collector, long seed) {
        assertThat(Exploration.of(config -> config.withCollector(collector))
                        .run(seed)
                        .failed())
                .isFalse();
    }

    @Test
    void theServiceMarksAllReportsAndIsSentOnlyTheChanges() {
        Cost cost = cost("central", 200, false);
        assertThat(cost.visits()).isGreaterThan(400);
        assertThat(cost.messages()).isLessThan(50);
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void freesADistantRingWithoutQuadraticTalk(String collector) {
        RunResult result = passing(collector, """
                nodes 64
                gc off
                repeat i 1..64
                  {i}: new o{i}
                end
                repeat i 1..63
                  set o{i}.0 o{i+1}
                  link {i} {i+1} 100ms
                end
                set o64.0 o1
                repeat i 1..64
                  drop o{i}
                end
                gc on
                settle
                expect objects 0
                """);
        assertThat(result.stats().collectorMessages()).isLessThan(64 * 64);
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void collectsBesideAProgramThatNeverPausesAndRestsAfterIt(String collector) {
        try (Cluster cluster = start(collector, 3)) {
            Handle cursor = ring(cluster, 20, 1, 2);
            ring(cluster, 10, 2, 3).close();
            for (int step = 0; step < 20_000 && cluster.stats().freed() < 10; step++) {
                try (Handle last = cursor) {
                    cursor = last.get(0).orElseThrow();
                }
            }
            assertThat(cluster.stats().freed()).isEqualTo(10);
            assertThat(cluster.check().faults()).isEmpty();
            Stats settled = cluster.stats();
            cluster.sleep(Duration.ofMinutes(1));
            assertThat(cluster.stats().collectorMessages()).isEqualTo(settled.collectorMessages());
            assertThat(cluster.stats().visited()).isEqualTo(settled.visited());
        }
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void freesALiveObjectIfItIgnoresTheProgram(String collector) {
        Exploration careless =
                Exploration.of(config -> config.withCollector(collector).withoutSafeguard("touch"));
        assertThat(Explorer.explore(careless, 1, 2000, 1, Narrator.SILENT)
                        .counterexample()
                        .map(Counterexample::scenario))
                .hasValueSatisfying(scenario -> assertThat(scenario).containsPattern("was freed|had been freed"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"trial-deletion", "central", "groups"})
    void goesRoundACrashedNodeThatTheGarbagePointsTo(String collector) {
        passing(collector, """
                1: new a
                2: new b
                3: new far
                set a.0 b
                set b.0 a
                set b.1 far
                set far.0 far
                drop far
                settle
                crash 3
                drop a b
                settle
                expect freed a b
                """);
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void keepsWhatARestartedNodeMadeWhileAllWasAtRest(String collector) {
        passing(collector, """
                1: new a
                set a.0 a
                drop a
                settle
                restart 3
                3: new young
                3: send young 2
                3: drop young
                settle
                1: new b
                set b.0 b
                drop b
                settle
                expect live young
                expect freed a b
                """);
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void settlesOnSocketsBesideASilentNode(String collector) {
        ClusterConfig config = ClusterConfig.of(3)
                .withTransport(Transport.NETTY)
                .withSilence(Duration.ofMillis(100))
                .withCollector(collector);
        try (Cluster cluster = Cluster.start(config)) {
            Handle ring = ring(cluster, 4, 1, 2);
            cluster.faults().partition(List.of(List.of(1), List.of(2, 3)));
            ring.close();
            cluster.settle();
            assertThat(cluster.stats().freed()).isZero();
            cluster.faults().heal();
            cluster.settle();
            assertThat(cluster.stats().freed()).isEqualTo(4);
        }
    }
}
