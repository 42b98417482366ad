package dev.backchain.collectors;

import static dev.backchain.collectors.CollectorContractTest.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.load.Shape;
import dev.backchain.workload.load.ShapeWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is special to each collector. */
class ClassicCollectorsTest {
    static List<Path> examples() {
        return ScenarioRuns.in(ScenarioRuns.EXAMPLES.resolve("collectors"));
    }

    private static Stats load(String variant, Shape shape, int live, int readers) {
        RunResult result = Run.play(
                new ShapeWorkload(shape, 400, live, 4, Placement.BLOCKS, readers),
                with(variant, ScenarioRuns.sim(3)),
                Narrator.SILENT);
        assertThat(result.failures()).isEmpty();
        return result.stats();
    }

    @ParameterizedTest
    @MethodSource("examples")
    void exampleHolds(Path file) {
        assertThat(ScenarioRuns.play(ScenarioRuns.read(file), UnaryOperator.identity())
                        .failures())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"mark-sweep, 600", "tricolor, 600", "backlink, 0", "copying, 0"})
    void marksInTheObjectsCostEveryReplica(String collector, long invalidations) {
        assertThat(load(collector, Shape.RINGS, 300, 2).invalidations()).isEqualTo(invalidations);
    }

    @Test
    void onlyTheScanLooksAtABlockTwice() {
        long stack = load("mark-sweep", Shape.CHURN, 3000, 0).visited();
        assertThat(load("mark-sweep marker=schorr-waite", Shape.CHURN, 3000, 0).visited())
                .isEqualTo(stack);
        assertThat(load("mark-sweep marker=hybrid", Shape.CHURN, 3000, 0).visited())
                .isBetween(stack, 34 * stack);
        assertThat(load("mark-sweep marker=scan", Shape.CHURN, 3000, 0).visited())
                .isGreaterThan(stack);
    }

    @Test
    void aReferenceInFlightIsMarked() {
        assertThat(ScenarioRuns.play("""
                        collector mark-sweep
                        link 2 3 50ms
                        2: new sent
                        2: new garbage
                        drop garbage
                        wait 10ms
                        start 2: send sent 3
                        2: drop sent
                        settle
                        expect live sent
                        expect freed garbage
                        """).failures()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aCrashAtAnyMomentOfARoundLeavesTheOthersRunning(int victim) {
        for (int micros = 1900; micros < 4000; micros += 70) {
            try (Cluster cluster = Cluster.start(
                    with("mark-sweep marker=schorr-waite", ScenarioRuns.sim(3).withStep(1)))) {
                Handle kept = cluster.node(3).allocate();
                try (Handle child = cluster.node(3).allocate()) {
                    child.write(7);
                    kept.set(1, child);
                }
                cluster.sleep(Duration.ofNanos(1000L * micros));
                cluster.faults().crash(victim);
                assertThat(kept.get(1).orElseThrow().read()).isEqualTo(7);
                cluster.faults().exclude(victim);
                assertThat(cluster.check().faults()).isEmpty();
            }
        }
    }

    @Test
    void lookingAtTheHeapNeverShowsAReversedPointer() {
        try (Cluster cluster = Cluster.start(
                with("mark-sweep marker=schorr-waite", ScenarioRuns.sim(1).withStep(1)))) {
            Handle last = cluster.node(1).allocate();
            Handle head = last;
            for (int i = 0; i < 5; i++) {
                Handle next = cluster.node(1).allocate();
                next.set(1, head);
                head.close();
                head = next;
            }
            String path = cluster.why(last.id());
            for (int i = 0; i < 400; i++) {
                assertThat(cluster.why(last.id())).isEqualTo(path);
            }
            assertThat(cluster.stats().visited()).as("marked and swept").isEqualTo(12);
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @Test
    void aStopOfManyTurnsIsOnePause() {
        RunResult result = ScenarioRuns.play("""
                collector mark-sweep
                link 1 2 100ms
                1: new a
                drop a
                settle
                """);
        assertThat(result.stats().pause(100)).isGreaterThan(Duration.ofMillis(190));
    }

    @ParameterizedTest
    @CsvSource({"true, 0", "false, 1"})
    void compactClosesTheGaps(boolean compact, int lastIsHigh) {
        try (Cluster cluster = Cluster.start(
                with("mark-sweep compact=" + compact, ScenarioRuns.sim(1).withAllocator("free-list")))) {
            Handle gap = cluster.node(1).allocate(0, 1000);
            cluster.node(1).allocate();
            gap.close();
            cluster.settle();
            long offset = HeapView.of(cluster.controller().client())
                    .heaps()
                    .values()
                    .iterator()
                    .next()
                    .getBlocks(0)
                    .getOffset();
            assertThat(offset / 1000).isEqualTo(lastIsHigh);
        }
    }

    /** The only pointer to an object moves from a block that is not yet scanned to a root that already is. */
    @ParameterizedTest
    @ValueSource(strings = {"tricolor", "incremental-copying"})
    void anIncrementalCollectorNeedsItsBarrier(String collector) {
        ClusterConfig config = with(collector, ScenarioRuns.sim(1).withStep(1));
        assertThat(earlyFrees(config)).isZero();
        assertThat(earlyFrees(config.withoutSafeguard("barrier"))).isPositive();
    }

    private static long earlyFrees(ClusterConfig config) {
        try (Cluster cluster = Cluster.start(config)) {
            Handle hidden = cluster.node(1).allocate();
            for (int i = 0; i < 50; i++) {
                cluster.node(1).allocate();
            }
            Handle holder = cluster.node(1).allocate();
            holder.set(0, hidden);
            hidden.close();
            while (cluster.stats().visited() < 2) {
                cluster.sleep(Duration.ofNanos(10_000));
            }
            assertThat(holder.get(0)).isPresent();
            holder.set(0, null);
            return cluster.check().prematureFrees();
        }
    }

    @ParameterizedTest
    @CsvSource({"mark-sweep, true", "copying, false"})
    void aCopierHasHalfTheHeap(String collector, boolean fits) {
        String line = (fits ? "" : "expect error out-of-memory ") + "1: new a bytes=5000\n";
        assertThat(ScenarioRuns.play("heap 8k\ncollector " + collector + "\n" + line)
                        .failures())
                .isEmpty();
    }

    @Test
    void aLevelWithAHeldObjectIsNotLeftUnlessThatIsPromoted() {
        for (boolean promote : new boolean[] {false, true}) {
            try (Cluster cluster = Cluster.start(with("levels promote=" + promote, ScenarioRuns.sim(1)))) {
                cluster.node(1).enter();
                Handle result = cluster.node(1).allocate();
                if (!promote) {
                    assertThatThrownBy(cluster.node(1)::leave).isInstanceOf(OperationException.class);
                    result.close();
                }
                cluster.node(1).leave();
                assertThat(cluster.fate(result.id())).isEqualTo(promote ? Fate.LIVE : Fate.FREED);
                assertThat(cluster.stats().visited()).isEqualTo(promote ? 1 : 0);
            }
        }
    }

    @Test
    void leaveDropsTheCallsHandlesUnderAnyCollector() {
        assertThat(ScenarioRuns.play("2: new g\n2: enter\n2: new a\n2: leave\nsettle\nexpect freed a\nexpect live g")
                        .failures())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "levels, segregated, needs one node",
        "copying, buddy, cannot use the buddy allocator",
        "backlink marker=scan, buddy, has no option 'marker'",
        "mark-sweep marker=quick, buddy, must be one of",
        "mark-sweep stack-size=3, buddy, only the hybrid",
        "refcount count-bits=0, buddy, from 1 to 32"
    })
    void whatCannotWorkIsRefusedWithTheReason(String variant, String allocator, String reason) {
        assertThatThrownBy(() ->
                        ResolvedConfig.of(with(variant, ScenarioRuns.sim(2).withAllocator(allocator))))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void searchIsRefusedBeforeTheRun() {
        assertThatThrownBy(() -> ScenarioRuns.play("collector tricolor\n1: new a\nsearch a"))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("test.scn:3: 'search' follows backlinks");
    }
}
