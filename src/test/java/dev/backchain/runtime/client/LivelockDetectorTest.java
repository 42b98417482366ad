package dev.backchain.runtime.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LivelockDetectorTest {
    /** Always has work, or else always a timer. */
    private record Spinner(boolean works) implements CollectorPlan {
        @Override
        public String name() {
            return "spinner";
        }

        @Override
        public Promise promise(Map<String, String> options) {
            return Promise.NOTHING;
        }

        @Override
        public Collector create(CollectorContext context) {
            return new Collector() {
                @Override
                public boolean step(int budget) {
                    return works;
                }

                @Override
                public boolean isQuiet() {
                    return !works;
                }

                @Override
                public long wakeAtNanos() {
                    return context.nowNanos() + 1_000_000;
                }
            };
        }
    }

    @ParameterizedTest
    @CsvSource({"true, still has work on node 1", "false, keeps waking its nodes"})
    void aRunStopsOnACollectorThatNeverRestsAndSaysWhy(boolean works, String why) {
        ResolvedConfig usual = ResolvedConfig.of(ClusterConfig.of(3).withTransport(Transport.SIM));
        ResolvedConfig spinning = ScenarioRuns.withCollector(usual, new Spinner(works));
        ScenarioWorkload workload =
                new ScenarioWorkload(ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("safeguards/pin.scn")));
        try (Cluster cluster = Cluster.over(Transports.launch(spinning, ClusterObserver.NONE))) {
            assertThat(Run.play(workload, cluster, Narrator.SILENT).failures())
                    .singleElement()
                    .asString()
                    .contains("does not come to rest: the spinner collector freed nothing in", why);
        }
    }
}
