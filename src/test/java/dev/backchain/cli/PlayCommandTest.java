package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.workload.dump.HprofWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PlayCommandTest {
    private static final String RING = "../examples/three-node-ring.scn";

    @TempDir
    Path folder;

    @Test
    void tellsAPersonWhatHappened() {
        Cli run = Cli.run("run", RING);
        assertThat(run.status()).isZero();
        assertThat(run.out()).containsSubsequence("unbind ring", "freed a b c", "3 allocated, 0 live, 3 freed", "ok");
    }

    @Test
    void printsOnlyJsonAlsoWhenAnExpectationFails() {
        Cli run = Cli.run("run", RING, "--collector", "refcount", "--json");
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.json())
                .startsWith("{\"ok\":false,\"objects\":{\"allocated\":3,\"live\":3,\"freed\":0,\"lost\":0},"
                        + "\"liveBytes\":72,\"check\":{\"prematureFrees\":0,\"garbageLeft\":3},")
                .endsWith("\"digest\":null}");
        assertThat(run.err()).startsWith(RING + ":15: expected a to be freed");
    }

    @Test
    void aFlagBeatsTheHeaderWhichBeatsTheClusterFile() throws IOException {
        Path cluster = Files.writeString(folder.resolve("c.yaml"), "nodes: 5\ntransport: sim\ncollector: none\n");
        Path scenario = Files.writeString(folder.resolve("s.scn"), "nodes 4\ncollector refcount\n1: new a\n");
        assertThat(Cli.run("run", scenario, "--cluster", cluster, "--nodes", 2).out())
                .contains("2 nodes on sim, collector refcount");
    }

    static List<Path> badInputs() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("test/resources/bad"))) {
            return files.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("badInputs")
    void badInputNamesFileAndLine(Path file) {
        Cli run = Cli.run(file.toString().endsWith(".scn") ? "run" : "replay", file, "--json");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err())
                .startsWith(file + ":" + file.toString().replaceAll(".*line(\\d+).*", "$1") + ": ")
                .hasLineCount(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            run RING --nodes 2; three-node-ring.scn:5: there is no node 3
            run RING --nodes 99999; --nodes
            run RING --heap 100g; heap
            run RING --allocator budy; buddy
            run RING --without pin; only under --transport sim
            run RING --without touch --transport sim --collector refcount; has no safeguard
            run missing.scn; missing.scn
            replay two-threads --drop-roots; does not apply to a trace
            load pairs --nodes 1; at least two nodes
            load ring; rings
            load churn --live 0; needs --live
            explore --seeds 9..3; the last seed
            explore --transport netty; always uses the sim transport
            """)
    void badUsageSaysWhy(String command, String cause) {
        Cli run = Cli.run((Object[]) command.replace("RING", RING).split(" "));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(cause).doesNotContain("\tat ");
    }

    @ParameterizedTest
    @CsvSource({"4, blocks", "8, round-robin", "8, random"})
    void loadsAHeapDumpAndCollectsAllOfItWithoutItsRoots(int idBytes, String place) throws IOException {
        Path dump = Files.write(
                folder.resolve("heap.bin"),
                HprofWriter.gzip(HprofWriter.sample(idBytes).finish()));
        Cli kept = Cli.run("replay", dump, "--place", place, "--json");
        assertThat(kept.json()).contains("\"ok\":true", "\"garbageLeft\":0").doesNotContain("\"live\":0,");
        assertThat(Cli.run("replay", dump, "--place", place, "--drop-roots", "--json")
                        .json())
                .contains("\"ok\":true", "\"live\":0,");
        assertThat(Cli.run("replay", dump, "--place", place, "--why", "java.lang.Class")
                        .out())
                .containsPattern("root \\(.*\\) -> class .* on node \\d");
    }

    @Test
    void exploreSavesAFailureThatItsCommandReplays() {
        Path saved = folder.resolve("found.scn");
        Cli explore = Cli.run("explore", "--seeds", "1..100", "--without", "pin", "--save", saved);
        assertThat(explore.status()).isEqualTo(1);
        assertThat(explore.out()).contains("replay it with: ./backchain run " + saved);
        assertThat(Cli.run("run", saved).err()).contains("the checker: ", "freed");
    }
}
