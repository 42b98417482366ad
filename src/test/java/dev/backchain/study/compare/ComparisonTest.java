package dev.backchain.study.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.study.ResourceLimits;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ComparisonTest {
    private record Doing(Consumer<Cluster> program) implements Workload {
        @Override
        public ResolvedConfig plan(ClusterConfig config) {
            return ResolvedConfig.of(config);
        }

        @Override
        public void play(Cluster cluster, Run run) {
            program.accept(cluster);
        }
    }

    /** The first program has seed 0, and so on. */
    private static Comparison play(Duration limit, List<Consumer<Cluster>> programs) {
        RunPlan plan = new RunPlan(
                List.of(ClusterConfig.of(1).withTransport(Transport.SIM)),
                Map.of(
                        Axis.NODES,
                        List.of(1L),
                        Axis.SEED,
                        LongStream.range(0, programs.size()).boxed().toList()),
                setting -> new Doing(programs.get((int) setting.get(Axis.SEED))));
        return Comparison.play("", plan, new ResourceLimits(2, limit), Narrator.SILENT);
    }

    private static Consumer<Cluster> freeing(int objects) {
        return cluster -> {
            for (int i = 0; i < objects; i++) {
                cluster.node(1).allocate().close();
            }
        };
    }

    @Test
    void aRunThatThrowsLosesNoOthers() {
        AtomicBoolean crowded = new AtomicBoolean(true);
        Comparison comparison = play(
                Duration.ofMinutes(1),
                List.of(
                        freeing(9),
                        cluster -> {
                            throw new IllegalStateException("broken");
                        },
                        cluster -> {
                            throw new EnvironmentException("no port");
                        },
                        cluster -> {
                            throw new OutOfMemoryError();
                        },
                        cluster -> {
                            if (crowded.getAndSet(false)) {
                                throw new OutOfMemoryError();
                            }
                        },
                        freeing(2)));
        assertThat(comparison.rows())
                .map(Row::outcome)
                .containsExactly(Outcome.OK, Outcome.FAULT, Outcome.ABORTED, Outcome.ABORTED, Outcome.OK, Outcome.OK);
        assertThat(comparison.rows().get(1).notes()).singleElement().asString().contains("broken");
        assertThat(comparison.seedGroups().get(0).spread(Measure.FREED)).contains(new SeedGroup.Spread(0, 2, 9));
        assertThat(comparison.ok()).isFalse();
    }

    @Test
    void aRunThatIgnoresItsInterruptionIsLeftBehind() {
        CompletableFuture<Void> over = new CompletableFuture<>();
        try {
            assertThat(play(Duration.ofMillis(300), List.of(cluster -> over.join()))
                            .rows())
                    .map(Row::outcome)
                    .containsExactly(Outcome.ENDLESS);
        } finally {
            over.complete(null);
        }
    }
}
