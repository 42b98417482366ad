package dev.backchain.collectors;

import static dev.backchain.ScenarioRuns.sim;
import static dev.backchain.collectors.Graphs.NONE;
import static dev.backchain.collectors.Graphs.build;
import static dev.backchain.collectors.Graphs.dropAtOnce;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import dev.backchain.workload.load.LiveProgram;
import dev.backchain.workload.load.StepWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

/** For each heuristic of the backlink collector, the program that needs it. Each bound is broken without that heuristic. */
class HeuristicsTest {
    private static final int NODES = 4;
    private static final IntUnaryOperator IN_TURN = object -> object % NODES + 1;

    private final Random random = new Random(1);

    private static Cluster start() {
        return Cluster.start(sim(NODES).withChecker(false));
    }

    private static long visitsPerStep(LiveProgram program) {
        int steps = 100;
        return Run.play(new StepWorkload(program, steps, 1000), sim(NODES).withChecker(false), Narrator.SILENT)
                        .stats()
                        .visited()
                / steps;
    }

    private static IntBinaryOperator list(int size) {
        return (at, slot) -> slot == 0 && at + 1 < size ? at + 1 : slot == 1 ? at - 1 : NONE;
    }

    private List<Handle> randomGraph(Cluster cluster, int size) {
        return build(cluster, size, IN_TURN, (at, slot) -> random.nextInt(size));
    }

    private IntUnaryOperator randomHomes(int size) {
        int[] homes = random.ints(size, 1, NODES + 1).toArray();
        return at -> homes[at];
    }

    @Test
    void supportsComeFirstWhenASubtreeMovesDown() {
        int size = 3280;
        int leaf = size - 1;
        try (Cluster cluster = start()) {
            List<Handle> tree = build(
                    cluster,
                    size,
                    IN_TURN,
                    (at, slot) ->
                            slot == 3 ? Math.floorDiv(at - 1, 3) : 3 * at + slot + 1 < size ? 3 * at + slot + 1 : NONE);
            long before = dropAtOnce(cluster, tree.subList(1, size)).visited();
            Handle last = tree.get(0).get(2).orElseThrow();
            for (int at = 3; at < leaf; at = 3 * at + 3) {
                try (Handle parent = last) {
                    last = parent.get(2).orElseThrow();
                }
            }
            Handle moved = tree.get(0).get(0).orElseThrow();
            last.set(0, moved);
            moved.set(3, last);
            tree.get(0).set(0, null);
            assertThat(dropAtOnce(cluster, List.of(moved, last)).visited() - before)
                    .isLessThan(300);
        }
    }

    @Test
    void aNewHolderIsAskedFirstWhenACursorWalks() {
        assertThat(visitsPerStep(LiveProgram.WALK)).isLessThan(4);
    }

    @Test
    void aNodeSearchesOnlyALittleBeforeItAnswers() {
        assertThat(visitsPerStep(LiveProgram.HUB)).isLessThan(10);
    }

    @Test
    void passesThatMeetWaitForTheLowerOne() {
        int size = 256;
        try (Cluster cluster = Cluster.start(sim(size).withChecker(false))) {
            Stats stats = dropAtOnce(cluster, build(cluster, size, at -> at + 1, list(size)));
            assertThat(stats.collectorMessages() / (2 * size)).isLessThan(15);
        }
    }

    @Test
    void aLiveGridWhoseHandlesGoIsRankedForward() {
        int side = 100;
        int size = side * side;
        int[] steps = {1, -1, side, -side};

        try (Cluster cluster = start()) {
            List<Handle> grid =
                    build(cluster, size, randomHomes(size), (at, slot) -> Math.floorMod(at + steps[slot], size));
            assertThat(dropAtOnce(cluster, grid.subList(1, size)).visited() / size)
                    .isLessThan(12);
        }
    }

    @Test
    void aDeadGraphIsFreedByAJointPass() {
        int size = 8000;
        try (Cluster cluster = start()) {
            List<Handle> graph = randomGraph(cluster, size);
            long before = cluster.stats().collectorMessages();
            assertThat((dropAtOnce(cluster, graph).collectorMessages() - before) / size)
                    .isLessThan(4);
        }
    }

    /** The other objects keep the suspects too few for a forward ranking. */
    @Test
    void aJointPassThatFailsIsNotTriedAgainAtOnce() {
        int size = 12_000;
        try (Cluster cluster = start()) {
            build(cluster, 4 * size, IN_TURN, (at, slot) -> NONE);
            assertThat(dropAtOnce(cluster, randomGraph(cluster, size).subList(1, size))
                                    .visited()
                            / size)
                    .isLessThan(30);
        }
    }

    @Test
    void theLowestSuspectsOfALargeBatchGoFirst() {
        int size = 20_000;

        try (Cluster cluster = start()) {
            assertThat(dropAtOnce(cluster, build(cluster, size, randomHomes(size), list(size)))
                                    .visited()
                            / size)
                    .isLessThan(5);
        }
    }

    @Test
    void aLongSearchAsksSeveralQuestionsAtOnce() {
        int size = 500;
        try (Cluster cluster = start()) {
            List<Handle> graph = randomGraph(cluster, size);
            dropAtOnce(cluster, graph.subList(1, size));
            graph.get(0).close();
            cluster.sleep(Duration.ofMillis(60));
            assertThat(cluster.stats().live()).isLessThan(1);
        }
    }

    @Test
    void aBusyProgramsCycleGoesPromptly() {
        try (Cluster cluster = start();
                Handle busy = cluster.node(1).allocate(0, 8);
                Handle alsoBusy = cluster.node(2).allocate(0, 8)) {
            cluster.settle();
            build(cluster, 2, IN_TURN, list(2)).forEach(Handle::close);
            for (int i = 0; i < 50; i++) {
                busy.write(0, i);
                alsoBusy.write(0, i);
                cluster.sleep(Duration.ofNanos(200_000));
            }
            assertThat(cluster.stats().live()).isLessThan(3);
        }
    }

    @Test
    void wastedVisitsDelayTheNextSearchOfAWanderingRoot() {
        int size = 10_000;
        int steps = 4000;
        try (Cluster cluster = start()) {
            List<Handle> graph = randomGraph(cluster, size);
            long before = dropAtOnce(cluster, graph.subList(1, size)).visited();
            Handle at = graph.get(0);
            for (int i = 0; i < steps; i++) {
                try (Handle left = at) {
                    at = left.get(random.nextInt(4)).orElseThrow();
                }
            }
            assertThat((cluster.stats().visited() - before) / steps).isLessThan(8);
        }
    }
}
