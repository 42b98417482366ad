package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StacksCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fixed       | +2,+1,+1,+1,+1          | +1  aaab........  overflow
            two-ended   | +2,+4,+1,+1,+1,+1,+1,+1 | +1  aaaaab.....d  overflow
            neighbour   | +2,+3,+1,+1,+1,+1       | +1  aaaab.c.....  moved 1
            neighbor    | +2,+2,+2,+1,+1,+1,+1    | +1  aaabbb......  overflow
            roomiest    | +2,+2,+3,+1,+1,+1,+1    | +1  aaaa.bb.c...  moved 3
            roomiest    | +2,+3,+3,+4,+4,+4,+4    | +4  .b..cc.dddd.  moved 6
            garwick:0   | +2,+4,+1,+1,+1,+1       | +1  aaaa....b.d.  moved 2
            garwick:100 | +2,+4,+1,+1,+1,+1       | +1  aaaa.b...d..  moved 1
            """)
    void movesAsItsRuleSays(String policy, String ops, String lastStep) {
        List<String> lines = Printed.by("stacks", "--policy", policy, "--ops", ops, "--cells", "12", "--steps")
                .lines();
        assertThat(lines.get(ops.split(",").length)).isEqualTo(lastStep);
    }

    @ParameterizedTest
    @CsvSource({"skewed,1,50", "skewed,7,500", "uniform,2,33", "phases,16,2000", "uniform,9,5"})
    void contentsSurviveAndTheGlobalRulesFillTheArray(String workload, String stacks, String cells) {
        for (int seed = 0; seed < 5; seed++) {
            Printed printed = Printed.by(
                    "stacks",
                    "--workload",
                    workload,
                    "--stacks",
                    stacks,
                    "--cells",
                    cells,
                    "--seed",
                    "" + seed,
                    "--json");
            assertThat(printed.status()).isZero();
            assertThat(printed.out()).contains("\"intact\" : true").doesNotContain("false");
            assertThat(printed.numbers("fullness")).hasSize(5).endsWith(1.0, 1.0);
        }
    }

    @Test
    void garwickReorganisesLessThanBorrowingUnderSkewedGrowth() {
        Printed printed = Printed.by("stacks", "--policy", "garwick,roomiest", "--fill", "90", "--json");
        assertThat(printed.numbers("filledCells")).containsExactly(9000.0, 9000.0);
        assertThat(printed.numbers("reorganisations")).isSorted().doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            stacks --ops +1,-2          | --ops:2: stack 2 is empty
            stacks --ops +5             | --ops:1: the stack must be from 1 to 4
            stacks --split 30/60        | must add up to 100
            stacks --policy garwik      | did you mean
            stacks --policy fixed:10    | only garwick
            stacks --cells 0            | --cells must be from 1
            stacks --steps --cells 5000 | draws at most
            """)
    void refusesBadOptions(String command, String message) {
        Printed printed = Printed.by(command.split(" "));
        assertThat(printed.status()).isEqualTo(2);
        assertThat(printed.err()).contains(message);
    }
}
