package dev.backchain.workload.scenario;

import static dev.backchain.ScenarioRuns.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.NodeStats;
import dev.backchain.workload.run.RunResult;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlayerTest {
    private static final Scenario RING = ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("three-node-ring.scn"));

    @Test
    void playsTwentyThousandStartedStatementsBesideAsManyOthers() {
        StringBuilder text = new StringBuilder("nodes 2\ntransport sim\n1: new x\n2: new y\n1: send x 2\nhold 2 1\n");
        for (int i = 1; i <= 20_000; i++) {
            text.append("start 2: write x ").append(i).append("\n2: read y\n");
        }
        assertThat(ScenarioRuns.play(text + "heal\nsettle\n1: read x = 20000\n").failures())
                .isEmpty();
    }

    @Test
    void aClientThatGoesAwayTakesOnlyItsOwnHandles() {
        assertThat(ScenarioRuns.play("""
                nodes 2
                transport sim
                1: new shared
                1: bind p shared
                client 2
                2: new own
                2: lookup p
                start 2: send own 1
                detach 2
                unbind p
                settle
                expect live shared
                expect freed own
                """).failures()).isEmpty();
    }

    @Test
    void pausesUnderTheSimulatorAreTheSameEveryTime() {
        String ring = "nodes 2\ntransport sim\n1: new a\n2: new b\nset a.0 b\nset b.0 a\ndrop a b\n";
        assertThat(ScenarioRuns.play(ring).stats().pause(100))
                .isBetween(Duration.ofNanos(10_000), Duration.ofNanos(10_100));
    }

    @Test
    void aFalseExpectationGivesItsLineAndThePathThatKeepsTheObject() {
        RunResult result = play("1: new a\n2: new b\nset a.1 b\nbind top a\ndrop a b\nsettle\nexpect freed b\n");
        assertThat(result.failures())
                .containsExactly("test.scn:7: expected b to be freed, but b is kept alive by the name 'top'"
                        + " -> a.1 (node 1) -> b (node 2)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            2: read a; node 2 does not hold a
            drop a|drop a; no node holds a
            1: read a = 3; expected 3, but read 0
            1: get a.0 = a; expected a, but got null
            drop a|settle|expect live a; it is freed
            expect lost a; kept alive by a handle on node 1
            expect objects 0; but there are 1
            search a|expect order a a; the order was a
            expect error lost 1: read a; but the statement succeeded
            expect error lost 1: lookup x; but got no-such-name
            crash 1|1: read a; unreachable
            1: send a 2|crash 2|drop a|settle|expect freed a; which is down and may still hold it
            """)
    void saysWhyAStatementFails(String statements, String cause) {
        assertThat(play("1: new a\n" + statements.replace('|', '\n')).failures())
                .singleElement()
                .asString()
                .contains(cause);
    }

    @Test
    void onlyTheNodesThatHoldTheGarbageSearch() {
        RunResult result = play(RING, config -> config.withNodes(8));
        assertThat(result.stats().nodes())
                .filteredOn(node -> node.searchMessages() > 0)
                .extracting(NodeStats::id)
                .containsExactly(1, 2, 3);
        assertThat(result.stats().invalidations()).isZero();
    }

    @Test
    void aCycleThatCountingLeavesIsGarbageAndNoFindingOfTheChecker() {
        RunResult result = play(RING, config -> config.withCollector("refcount"));
        assertThat(result.failures()).singleElement().asString().contains("no root reaches a");
        assertThat(result.audit().orElseThrow().garbageLeft()).isEqualTo(3);
    }

    @Test
    void anotherSeedGivesAnotherDigest() {
        assertThat(play(RING, config -> config.withSeed(1)).digest())
                .isNotEqualTo(play(RING, config -> config.withSeed(2)).digest());
    }

    @Test
    void aReplicaSparesMessagesUntilAWriteInvalidatesIt() {
        String start = "1: new a\n1: send a 2\n2: read a\n";
        long once = play(start).stats().mutatorMessages();
        assertThat(play(start + "2: read a\n2: read a\n").stats().mutatorMessages())
                .isEqualTo(once);
        assertThat(play(start + "1: write a 4\n2: read a = 4\n").stats().mutatorMessages())
                .isEqualTo(once + 4);
    }

    @Test
    void aWrongSizeIsReportedWithTheRightOne() {
        RunResult result = ScenarioRuns.play("1: new a slots=1\n1: slots a = 2\n1: scalar-bytes a = 9\n");

        assertThat(result.failures())
                .containsExactly(
                        "test.scn:2: expected 2, but a has 1 slot", "test.scn:3: expected 9, but a has 8 scalar bytes");
    }
}
