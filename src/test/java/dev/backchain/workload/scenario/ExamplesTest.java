package dev.backchain.workload.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every example, and every corner case in src/test/resources/scenarios, holds on every transport. */
class ExamplesTest {
    static Stream<Path> scenarios() {
        return Stream.of(
                        ScenarioRuns.EXAMPLES,
                        ScenarioRuns.EXAMPLES.resolve("faults"),
                        Path.of("test/resources/scenarios"))
                .flatMap(folder -> ScenarioRuns.in(folder).stream());
    }

    static Stream<Path> scenariosForSockets() {
        return scenarios().filter(file -> !needsSim(file));
    }

    private static boolean needsSim(Path file) {
        try {
            return Files.readString(file).contains("transport sim");
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    private static void assertClean(RunResult result) {
        assertThat(result.failures()).isEmpty();
        assertThat(result.audit().orElseThrow().prematureFrees()).isZero();
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void holdsUnderManySchedulesAllocatorsAndTrackings(Path file) {
        Exploration exploration = new Exploration(
                Optional.empty(), Optional.of(ScenarioRuns.read(file)), Set.of(), UnaryOperator.identity());
        assertThat(Explorer.explore(exploration, 1, 25, 1, Narrator.SILENT)
                        .counterexample()
                        .map(failure -> failure.scenario()))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void repeatsExactlyUnderOneSeed(Path file) {
        Scenario scenario = ScenarioRuns.read(file);
        RunResult first = ScenarioRuns.play(scenario, config -> config.withSeed(7));
        assertClean(first);
        assertThat(ScenarioRuns.play(scenario, config -> config.withSeed(7).withChecker(false))
                        .digest())
                .isEqualTo(first.digest());
    }

    @ParameterizedTest
    @MethodSource("scenariosForSockets")
    void holdsOnNetty(Path file) {
        assertClean(ScenarioRuns.play(ScenarioRuns.read(file), config -> impatient(config, Transport.NETTY)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"three-node-ring.scn", "faults/middleman-crashes.scn", "faults/restart.scn"})
    void holdsInProcesses(String file) {
        assertClean(ScenarioRuns.play(
                ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve(file)),
                config -> impatient(config, Transport.PROCESS)));
    }

    private static ClusterConfig impatient(ClusterConfig config, Transport transport) {
        return config.withTransport(transport).withSilence(Duration.ofMillis(300));
    }
}
