package dev.backchain.workload.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

/** Teachers take their answer keys from what {@code search} shows. */
class RecordedSearchTest {
    private static RecordedSearch search(String statements) {
        List<RecordedSearch> searches = new ArrayList<>();
        Scenario scenario =
                ScenarioParser.parse("test.scn", statements.replace(';', '\n'), ResolvedConfig.vocabulary());
        Run.play(new ScenarioWorkload(scenario), ScenarioRuns.sim(3), new Narrator() {
            @Override
            public void searched(RecordedSearch search, LongFunction<String> names) {
                searches.add(search);
            }
        });
        return searches.get(0);
    }

    @Test
    void aRootThatIsOnlyAPinIsCalledSo() {
        String cycle = "1: new a; 2: new b; set a.0 b; set b.0 a; ";
        assertThat(search(cycle + "drop a b; search a").conclusion(id -> "a")).contains("only a pin");
        assertThat(search(cycle + "drop b; search a").conclusion(id -> "a")).endsWith("it is live");
    }

    @Test
    void nothingIsPoppedAfterTheFirstRoot() {
        RecordedSearch search = search(
                "gc off; 1: new a; 2: new b; 3: new c; 3: new d; set b.0 a; set c.0 a; set d.0 c; drop a c; settle; search a");
        assertThat(search.order(id -> "x")).hasSizeGreaterThan(1);
        assertThat(search.steps())
                .filteredOn(taken -> taken.step().getRooted())
                .containsExactly(search.steps().get(search.steps().size() - 1));
    }
}
