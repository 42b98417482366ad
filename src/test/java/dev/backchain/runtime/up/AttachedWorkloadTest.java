package dev.backchain.runtime.up;

import static dev.backchain.runtime.up.Command.ok;
import static dev.backchain.runtime.up.Command.run;
import static dev.backchain.runtime.up.Command.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.workload.formats.Graphs;
import dev.backchain.workload.load.GraphWorkload;
import dev.backchain.workload.load.ObjectGraph;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A workload on a cluster that another client uses too. */
class AttachedWorkloadTest {
    @Test
    void leavesTheSearchesAsAnotherClientHasSetThem(@TempDir Path dir) throws IOException {
        Path secret = Files.writeString(dir.resolve("secret"), "a secret for the tests alone\n");
        Path file = Files.writeString(
                dir.resolve("c.yaml"),
                ClusterFile.write(Ports.assign(ClusterConfig.of(1)).withSecretFile(secret)));
        ObjectGraph cycle = Graphs.ofEdges("1 2\n2 1\n");
        new Thread(() -> run("node", "--cluster", file, "--id", 1, "--dir", dir)).start();
        soon().untilAsserted(() -> assertThat(
                        ok("status", "--json", "--cluster", file, "--dir", dir).values("state"))
                .containsExactly("running"));
        try (Cluster other = Cluster.attach(file);
                Cluster loading = Cluster.attach(file)) {
            other.setAutomaticSearch(false);
            new GraphWorkload(cycle, Placement.BLOCKS, true, 0).play(loading, new Run(Narrator.SILENT));
            loading.settle();
            assertThat(loading.stats().live()).isEqualTo(2);

            other.setAutomaticSearch(true);
            loading.settle();
            assertThat(loading.stats().live()).isZero();
        } finally {
            run("down", "--cluster", file, "--dir", dir);
        }
    }
}
