package dev.backchain.study.explore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExplorerTest {
    private static final Exploration SAFE = Exploration.of(UnaryOperator.identity());

    @Test
    void randomProgramsWithFaultsBreakNoPromise() {
        Explorer.Summary summary = Explorer.explore(SAFE, 1, 600, 2, Narrator.SILENT);
        assertThat(summary.counterexample().map(Counterexample::scenario)).isEmpty();
        assertThat(summary.statements()).isGreaterThan(600L * Mutator.MIN_OPERATIONS);
    }

    /** A statement that cannot be played is left out. One that was started fails later, and too late for that. */
    @Test
    void whatASeedHasPlayedIsAScenarioThatRuns() {
        for (long seed = 1; seed <= 400; seed++) {
            Outcome played = SAFE.run(seed);
            assertThat(Trial.run(played.config(), Script.of(played.statements()), false)
                            .message())
                    .as("seed %d", seed)
                    .isEmpty();
        }
    }

    @Test
    void aRangeGivesOneDigestHoweverItIsSplit() {
        assertThat(Explorer.explore(SAFE, 1, 40, 2, Narrator.SILENT).digest())
                .isEqualTo(Explorer.explore(SAFE, 1, 15, 1, Narrator.SILENT).digest()
                        + Explorer.explore(SAFE, 16, 40, 1, Narrator.SILENT).digest());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pin",
                "touch",
                "silence",
                "requeue",
                "exclusion-barrier",
                "second-poll",
                "probe",
                "catch-up",
                "chase",
                "hand-over",
                "refusal",
                "closes-first",
                "own-deadline",
                "freeze",
                "forwarder"
            })
    void findsShrinksAndExactlyReplaysTheFailureWithoutASafeguard(String safeguard) {
        Exploration unsafe = Exploration.of(config -> config.withoutSafeguard(safeguard));
        Counterexample failure = Explorer.explore(unsafe, 1, 100_000, 2, Narrator.SILENT)
                .counterexample()
                .orElseThrow();
        assertThat(failure.shrunk().statements())
                .hasSizeLessThan(Set.of("probe", "own-deadline").contains(safeguard) ? 100 : 50);

        RunResult replay = ScenarioRuns.play(failure.scenario());
        assertThat(replay.failures())
                .contains("the checker: " + failure.shrunk().message());
    }

    @Test
    void findsNamesThatPileUpBesideASilentNode() {
        Exploration unsafe = Exploration.of(config -> config.withoutSafeguard("forget"));
        assertThat(LongStream.rangeClosed(1, 10_000)
                        .mapToObj(unsafe::run)
                        .filter(Outcome::failed)
                        .findFirst())
                .hasValueSatisfying(outcome -> assertThat(outcome.message()).contains("waiting records"));
    }

    @Test
    void addsHoldsAndCrashesToAScenarioOnRequest() {
        Scenario scenario = ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("faults/moving-root.scn"));
        Exploration harsh = new Exploration(
                Optional.empty(), Optional.of(scenario), Set.of(FaultKind.values()), UnaryOperator.identity());
        List<Outcome> outcomes =
                LongStream.rangeClosed(1, 60).mapToObj(harsh::run).toList();
        assertThat(outcomes).noneMatch(Outcome::failed);
        assertThat(outcomes.stream()
                        .flatMap(outcome -> outcome.statements().stream())
                        .map(line -> line.split(" ", -1)[0]))
                .contains("crash", "restart", "partition")
                .doesNotContain("expect");
    }

    static List<Path> lessons() {
        return ScenarioRuns.in(ScenarioRuns.EXAMPLES.resolve("safeguards"));
    }

    @ParameterizedTest
    @MethodSource("lessons")
    void eachLessonFailsWithoutItsSafeguardAndOnlyThen(Path lesson) throws IOException {
        String safeguard = lesson.getFileName().toString().replace(".scn", "");
        String text = Files.readString(lesson);
        assertThat(ScenarioRuns.play(text).failures()).isEmpty();
        assertThat(ScenarioRuns.play("without " + safeguard + "\n" + text).failures())
                .anyMatch(failure -> failure.startsWith("the checker: "));
        assertThat(Files.readString(Path.of("../docs/safeguards.md"))).contains("| `" + safeguard + "` |");
    }
}
