package dev.backchain.workload.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoopsTest {
    private static Scenario parse(String lines) {
        return ScenarioParser.parse("s.scn", lines.replace(';', '\n'), ResolvedConfig.vocabulary());
    }

    private static List<String> texts(String lines) {
        return parse(lines).lines().stream().map(Line::text).toList();
    }

    @Test
    void numbersAreReplacedInsideLoopsOnly() {
        assertThat(texts("1: new {i};REPEAT i 1 .. 2;{i}: new end{i-1}_{ i + 10 } # {why};End;drop {i}"))
                .containsExactly("1: new {i}", "1: new end0_11", "2: new end1_12", "drop {i}");
    }

    @Test
    void anInnerRangeMayDependOnTheOuterNumberAndBeEmpty() {
        Scenario scenario = parse("repeat i 1..3;repeat k {i+1}..3;hold {i} {k};end;end");
        assertThat(scenario.lines()).map(Line::text).containsExactly("hold 1 2", "hold 1 3", "hold 2 3");
        assertThat(scenario.lines()).map(Line::number).containsOnly(3);
        assertThat(scenario.written()).hasSize(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            repeat i 1..2;repeat k 5..5;1: new a;end;end | 3 | already names an object (with i = 2, k = 5)
            settle;repeat i 1..2;settle                  | 2 | has no 'end'
            settle;end                                   | 2 | has no 'repeat'
            repeat 3;end                                 | 1 | as in 'repeat i 1..10'
            repeat i 1..n;end                            | 1 | whole number
            repeat i 3..1;end                            | 1 | write 1..3
            repeat i 1..2;repeat i 1..2;end;end          | 2 | already called 'i'
            repeat n 1..2;1: new o{j};end                | 2 | write {n}, {n+1} or {n-1}
            repeat i 1..2;1: new o{i*2};end              | 2 | '{i*2}' is not the number
            repeat i 1..2;nodes 2;end                    | 2 | is a header
            try repeat i 1..2;end                        | 1 | must start its line
            repeat i 1..1000001;settle;end               | 1 | limit of 1000000 statements
            repeat i 1..999999999999;end                 | 1 | limit of 1000000 statements
            repeat i 1..999999999;repeat k {i}..0;end;end| 1 | limit of 1000000 statements
            heal;repeat i 1..9999;repeat k 1..9999;heal;end;end | 2 | limit of 1000000 statements
            """)
    void aMistakeNamesItsLine(String lines, int line, String cause) {
        assertThatThrownBy(() -> parse(lines))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("s.scn:" + line + ": ")
                .hasMessageContaining(cause);
    }

    @Test
    void longLinesCountAgainstTheLimit() {
        assertThatThrownBy(() -> parse("repeat i 1..100000;unbind " + "n".repeat(1000) + ";end"))
                .hasMessageContaining("limit of 64000000 characters");
    }

    @Test
    void laterErrorsNameTheRoundToo() {
        assertThatThrownBy(() -> parse("repeat i 1..9;{i}: compact;end").check(3))
                .hasMessageStartingWith("s.scn:2: there is no node 4")
                .hasMessageEndingWith("(with i = 4)");
        assertThat(ScenarioRuns.play("repeat i 1..2\n1: new o{i}\nexpect objects 1\nend")
                        .failures())
                .singleElement()
                .asString()
                .startsWith("test.scn:3: ")
                .contains("(with i = 2)");
    }

    @Test
    void aRangeMayUseTheClusterSize() {
        Scenario scenario = parse("repeat i {nodes-1}..{nodes};{i}: new o{i}_{nodes};end");
        assertThat(scenario.sizedFor(5).lines()).map(Line::text).containsExactly("4: new o4_5", "5: new o5_5");
        assertThatThrownBy(() -> parse("repeat i 1..{size};end")).hasMessageContainingAll("s.scn:1", "--param size=N");
    }
}
