package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.config.Link;
import dev.backchain.config.Links;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The measures for a paper, and the network that they are taken on. */
class MeasuresTest {
    @TempDir
    Path folder;

    @Test
    void kindsAndNodesAddUpToTheCluster() {
        Stats stats = ScenarioRuns.play(
                        ScenarioRuns.read(ScenarioRuns.EXAMPLES.resolve("three-node-ring.scn")), config -> config)
                .stats();
        long all = stats.mutatorMessages() + stats.collectorMessages();
        assertThat(stats.messagesByKind().values().stream()
                        .mapToLong(Long::longValue)
                        .sum())
                .isPositive()
                .isEqualTo(all);
        assertThat(stats.nodes().stream().mapToLong(NodeStats::messagesSent).sum())
                .isEqualTo(all);
        assertThat(stats.nodes().stream().mapToLong(NodeStats::visited).sum()).isEqualTo(stats.visited());
        assertThat(stats.nodes().stream().mapToLong(NodeStats::bytesSent).sum()).isEqualTo(stats.frameBytes());
    }

    @Test
    void aSeriesShowsGarbageComeAndGo() throws IOException {
        Path file = folder.resolve("series.csv");
        assertThat(Cli.run("run", "three-node-ring", "--transport", "sim", "--series", file)
                        .status())
                .isZero();
        List<String> rows = Files.readAllLines(file);
        assertThat(rows.get(0)).isEqualTo("micros,objects,garbage,usedBytes,visited,collectorMessages");
        assertThat(rows.subList(1, rows.size()))
                .map(row -> row.split(",", -1)[2])
                .startsWith("0")
                .contains("3")
                .endsWith("0");
    }

    @Test
    void aScenarioIsSweptOverItsParameterAndItsNodes() throws IOException {
        Path file = Files.writeString(
                folder.resolve("s.scn"),
                "repeat n 1..{nodes}\nrepeat i 1..{each}\n{n}: new o{n}_{i}\ndrop o{n}_{i}\nend\nend\n");
        Cli run = Cli.run(
                "compare",
                file,
                "--transport",
                "sim",
                "--collector",
                "backlink",
                "--nodes",
                "2,3",
                "--param",
                "each=5,7",
                "--json");
        assertThat(run.json())
                .as(run.err())
                .containsSubsequence("\"freed\":10", "\"freed\":14", "\"freed\":15", "\"freed\":21")
                .contains("\"each\":7", "\"garbageMean\":", "\"busiestNodeMessages\":");
    }

    @Test
    void aLargeWriteTakesAsLongAsTheBandwidthNeeds() {
        Links links = Links.of(new Link(Duration.ZERO, Duration.ZERO, 0)).withBandwidth(100_000);
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2).withLinks(links))) {
            Handle far = cluster.node(1).allocate(0, 50_000).send(2);
            byte[] noise = new byte[50_000];
            cluster.random().nextBytes(noise);
            long before = cluster.nanoTime();
            far.writeBytes(0, noise);
            assertThat(Duration.ofNanos(cluster.nanoTime() - before))
                    .isBetween(Duration.ofMillis(500), Duration.ofMillis(650));
        }
    }
}
