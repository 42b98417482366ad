package dev.backchain.workload.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.workload.formats.Graphs;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workloads pause the searches while they build. A dropped cycle shows whether the searches are on afterwards. */
class GraphWorkloadTest {
    private static final Workload CYCLE =
            new GraphWorkload(Graphs.ofEdges("1 2\n2 1\n"), Placement.ROUND_ROBIN, true, 0);

    private final Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(Transport.SIM));

    @AfterEach
    void close() {
        cluster.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void leavesTheSearchesAsTheUserHadThem(boolean on) {
        cluster.setAutomaticSearch(on);
        CYCLE.play(cluster, new Run(Narrator.SILENT));
        cluster.settle();
        assertThat(cluster.stats().live()).isEqualTo(on ? 0 : 2);
    }

    @Test
    void switchesTheSearchesOnAgainAfterAFailure() {
        assertThatThrownBy(() -> CYCLE.play(cluster, failingAt("dropping"))).hasMessage("dropping");
        cluster.settle();
        assertThat(cluster.stats().live()).isZero();
    }

    @Test
    void soDoesALiveProgram() {
        Workload program = new StepWorkload(LiveProgram.WALK, 1, 16);
        RunResult result = Run.play(program, cluster, narratorFailingAt("building"));
        assertThat(result.failures()).singleElement().asString().contains("building");
        assertThat(cluster.stats().allocated())
                .as("the objects built before it failed")
                .isLessThan(16);
        try (Handle cycle = cluster.node(1).allocate(1, 0)) {
            cycle.set(0, cycle);
        }
        cluster.settle();
        assertThat(cluster.stats().live()).isZero();
    }

    private static Run failingAt(String failingTask) {
        return new Run(narratorFailingAt(failingTask));
    }

    private static Narrator narratorFailingAt(String failingTask) {
        return new Narrator() {
            @Override
            public void progress(String task, long done, long total) {
                if (task.equals(failingTask)) {
                    throw new IllegalStateException(task);
                }
            }
        };
    }
}
