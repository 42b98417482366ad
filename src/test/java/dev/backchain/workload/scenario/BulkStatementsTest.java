package dev.backchain.workload.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.InputException;
import dev.backchain.workload.run.RunResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BulkStatementsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "1: read g|'g' is a group; its objects are g[0] to g[2]",
                "1: read g[3]|unknown label 'g[3]'",
                "1: new g[1]|the label 'g[1]' already names an object",
                "1: new-all h 2|the label 'h[1]' already names an object",
                "1: new-all k 0|the number of objects must be from 1",
                "1: new-all k 999999|more than the limit of 1000000 objects",
                "1: set-all g[0].0 null g[1].1 null|'g[1]' has no slot 1",
                "1: set-all g[0].0|the line ends where a label or null should follow",
                "1: send-all g|the line ends where a node should follow",
                "drop-all g|needs the node that acts",
                "1: write-bytes g[0] 0 abc|two hexadecimal digits for each byte"
            })
    void aMistakeIsRefusedWithItsLine(String line, String cause) {
        assertThatThrownBy(() -> ScenarioRuns.play("1: new-all g 3 slots=1\n1: new h[1]\n" + line))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("test.scn:3: ")
                .hasMessageContaining(cause);
    }

    @Test
    void aGroupThatDoesNotFitLeavesNothingAndHasNoMembers() {
        RunResult result = ScenarioRuns.play("""
                heap 4k
                expect error out-of-memory 1: new-all g 100
                settle
                expect objects 0
                1: read g[0]
                """);
        assertThat(result.failures()).containsExactly("test.scn:5: g[0] was never allocated or found");
    }

    @Test
    void dropAllOfSomethingThatIsNotHeldDropsNothing() {
        RunResult result = ScenarioRuns.play("1: new-all g 2\n2: new b\n1: drop-all g b\n");
        assertThat(result.failures()).containsExactly("test.scn:3: node 1 does not hold b");
        assertThat(result.stats().live()).isEqualTo(3);
    }
}
