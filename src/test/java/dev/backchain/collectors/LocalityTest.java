package dev.backchain.collectors;

import static dev.backchain.ScenarioRuns.sim;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.load.LiveProgram;
import dev.backchain.workload.load.StepWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The third promise: what a step of an ordinary program costs does not depend on the live heap. */
class LocalityTest {
    private static final int STEPS = 100;
    private static final int MOST_PER_STEP = 60;

    private static Stats play(LiveProgram program, int steps, int live, ClusterConfig config) {
        RunResult result = Run.play(new StepWorkload(program, steps, live), config, Narrator.SILENT);
        assertThat(result.failures()).isEmpty();
        return result.stats();
    }

    @ParameterizedTest
    @EnumSource
    void aStepIsCheapWithEitherTracking(LiveProgram program) {
        for (String tracking : new String[] {"backlinks", "backchain"}) {
            Stats stats =
                    play(program, STEPS, 2500, sim(4).withTracking(tracking).withChecker(false));
            assertThat(stats.visited()).isLessThan(MOST_PER_STEP * STEPS);
            assertThat(stats.collectorMessages()).isLessThan(MOST_PER_STEP * STEPS);
        }
    }

    @Test
    void thePlainSearchPaysForTheLiveHeap() {
        ClusterConfig plain = sim(4).withCollectorOption("ranks", "false");
        assertThat(play(LiveProgram.HUB, 20, 1000, plain).visited())
                .isGreaterThan(20 * play(LiveProgram.HUB, 20, 1000, sim(4)).visited());
    }

    @ParameterizedTest
    @EnumSource
    void whenRanksHaveNoRoomBetweenThemNothingIsLostOrLeft(LiveProgram program) {
        assertThat(play(program, STEPS, 40, sim(3).withCollectorOption("gap-bits", "1"))
                        .live())
                .isEqualTo(play(program, STEPS, 40, sim(3).withCollectorOption("ranks", "false"))
                        .live());
    }

    @Test
    void ranksThatRunOutBelowAreReset() {
        ClusterConfig wasteful = sim(3).withCollectorOption("gap-bits", "59");
        assertThat(play(LiveProgram.ROTATE, 2000, 20, wasteful).live()).isEqualTo(20);
    }
}
