package dev.backchain.workload.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ShapeWorkloadTest {
    private static Stats load(Shape shape, int objects, int live, int ringSize, ClusterConfig config) {
        RunResult result =
                Run.play(new ShapeWorkload(shape, objects, live, ringSize, Placement.RANDOM), config, Narrator.SILENT);
        assertThat(result.failures()).isEmpty();
        return result.stats();
    }

    @ParameterizedTest
    @EnumSource
    void everyShapeIsFreedWithLinearWorkAndTheLiveHeapStays(Shape shape) {
        for (ClusterConfig config : new ClusterConfig[] {ScenarioRuns.sim(4), ClusterConfig.of(3)}) {
            Stats stats = load(shape, 10_001, 500, 4, config);
            assertThat(stats.live()).isEqualTo(500);
            assertThat(stats.freed()).isEqualTo(shape == Shape.CHURN ? 0 : 10_001);
        }
        assertThat(load(shape, 10_001, 500, 4, ScenarioRuns.sim(4)).visited()).isLessThan(20 * 10_001);
    }

    @Test
    void theCostOfFindingGarbageDoesNotDependOnTheLiveHeapOrOnIdleNodes() {
        Stats small = load(Shape.RINGS, 20_000, 0, 4, ScenarioRuns.sim(4));
        assertThat(load(Shape.RINGS, 20_000, 100_000, 4, ScenarioRuns.sim(4)).visited())
                .isBetween(20_000L, small.visited() * 12 / 10);
        Stats wide = load(Shape.RINGS, 20_000, 0, 4, ScenarioRuns.sim(1000));
        assertThat(wide.collectorMessages()).isEqualTo(small.collectorMessages());
        assertThat(wide.frames()).isEqualTo(small.frames());
    }

    @Test
    void oneRingThatChangesNodeAtEveryStepIsFreed() {
        assertThat(load(Shape.RINGS, 200_000, 0, 200_000, ScenarioRuns.sim(2).withChecker(false))
                        .live())
                .isZero();
    }

    @Test
    void theNeighboursInARingAreOnDifferentNodes() {
        ShapeGraph rings = new ShapeGraph(Shape.RINGS, 10, 4, Placement.BLOCKS, 3, 1);
        for (int object = 0; object < 10; object++) {
            assertThat(rings.home(rings.target(object, 0))).isNotEqualTo(rings.home(object));
        }
    }
}
