package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareCommandTest {
    private static final String RING = "../examples/three-node-ring.scn";

    private static Cli compare(String words) {
        return Cli.run((Object[]) ("compare --transport sim " + words).split(" ", -1));
    }

    private static List<String> column(Cli csv, String name) {
        List<String[]> lines =
                csv.out().lines().map(line -> line.split(",", -1)).toList();
        int index = Arrays.asList(lines.get(0)).indexOf(name);
        return lines.stream().skip(1).map(cells -> cells[index]).toList();
    }

    @Test
    void aWeakerCollectorIsAResultAndAnImpossibleOneARowWithItsReason() {
        Cli cli = compare(RING + " --collector backlink,tricolor,levels --csv");
        assertThat(cli.status()).isZero();
        assertThat(column(cli, "result")).containsExactly("ok", "unmet", "refused");
        assertThat(column(cli, "garbageLeft")).containsExactly("0", "3", "");
        assertThat(cli.out()).contains("leaves distributed cycles", "needs one node");
    }

    @Test
    void onlyMarkSweepDragsInBystandersAndReplicas() {
        Cli cli = compare("--readers rings --objects 40 --live 80 --nodes 8 --collector backlink,mark-sweep --csv");
        assertThat(column(cli, "nodesInvolved")).containsExactly("4", "8");
        assertThat(column(cli, "invalidations")).containsExactly("0", "80");
    }

    @Test
    void listsMultiplyOnlyWhereTheyMatter() {
        Cli cli = compare(
                "tree --objects 9 --collector backlink,mark-sweep:compact --marker stack,scan --tracking all --csv");
        assertThat(column(cli, "collector"))
                .containsExactly(
                        "backlink", "backlink", "mark-sweep:compact:marker=stack", "mark-sweep:compact:marker=scan");
        assertThat(column(cli, "tracking")).containsExactly("backlinks", "backchain", "none", "none");
    }

    @Test
    void theDelayIsTheTimeThatAnObjectLayDead(@TempDir Path folder) throws IOException {
        Path file =
                Files.writeString(folder.resolve("late.scn"), "gc off\n1: new a\nwait 5s\ndrop a\nwait 1s\ngc on\n");
        List<String> micros = column(compare(file + " --collector refcount,copying --csv"), "delayMaxMicros");
        assertThat(Long.parseLong(micros.get(0))).isLessThan(100);
        assertThat(Long.parseLong(micros.get(1))).isBetween(1_000_000L, 1_001_000L);
    }

    @Test
    void aTracePlaysBesideALiveHeap(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("t.trace"), "a T1 O1 S32 N1\n+ T1 O1\n- T1 O1\n");
        assertThat(compare(file + " --collector mark-sweep,none --live 6 --readers 2 --json")
                        .json())
                .contains("\"freed\":1,", "\"invalidations\":12,", "\"garbageLeft\":1,\"delayP50Micros\":null");
    }

    @Test
    void aSweepHasARowForEachRunWhateverTheThreads() {
        String words = "rings --objects 8 --collector backlink --nodes 2,4 --latency 1500ns,20ms --seed 1..2,2 --csv";
        Cli cli = compare(words + " --threads 3");
        assertThat(column(cli, "nodes")).containsExactly("2", "2", "2", "2", "4", "4", "4", "4");
        assertThat(column(cli, "latencyMicros")).startsWith("1.5", "1.5", "20000", "20000", "1.5");
        assertThat(column(cli, "seed")).startsWith("1", "2", "1");
        List<String> delays = column(cli, "delayMaxMicros");
        assertThat(Long.parseLong(delays.get(0))).isLessThan(20_000);
        assertThat(Long.parseLong(delays.get(2))).isGreaterThan(40_000);
        assertThat(delays).doesNotHaveDuplicates().isEqualTo(column(compare(words + " --threads 1"), "delayMaxMicros"));
    }

    @Test
    void sizesAreVariedAndTheTextFoldsTheSeeds() {
        assertThat(compare("edit --objects 1,3 --live 16 --collector backlink --json")
                        .json())
                .contains("\"live\":16,\"objects\":3,\"seed\":1,\"result\":\"ok\",\"freed\":3,");
        assertThat(compare("chain --objects 5,7 --collector refcount --seed 1..3")
                        .out()
                        .replaceAll(" +", " "))
                .contains("chain of 5 to 7", "\n 5 refcount segregated none ok 5 0", "median of 3 seeds")
                .containsOnlyOnce(" ok 7 0");
    }

    @Test
    void aTracerSpreadsItsWorkOverStepsThatDoNotSettle() {
        String words = "edit --objects 8 --live 64 --nodes 1 --collector mark-sweep --csv";
        Cli once = compare(words + " --settle-every 100");
        assertThat(column(once, "freed")).containsExactly("8");
        assertThat(Long.parseLong(column(compare(words), "visited").get(0)))
                .isGreaterThan(4 * Long.parseLong(column(once, "visited").get(0)));
    }

    @Test
    void whatDoesNotApplyIsLeftEmpty() {
        assertThat(Cli.run("compare", RING, "--collector", "backlink", "--json").json())
                .contains("\"nodes\":3,\"latencyMicros\":null,\"live\":null,\"objects\":null,\"seed\":1");
        assertThat(Cli.run("run", RING, "--latency", "5ms").err()).contains("needs --transport sim");
    }

    @Test
    void aRunPastTheTimeLimitIsMarked() {
        Cli cli = compare("walk --objects 500000000 --live 16 --collector none --time-limit 50ms --csv");
        assertThat(column(cli, "result")).containsExactly("endless");
        assertThat(cli.status()).isOne();
    }

    @ParameterizedTest
    @CsvSource({
        "ringz, did you mean 'rings'",
        "rings --readers, needs --live",
        "rings --live 5 --readers 3, needs at least 4 nodes",
        "rings --collector backlink --marker scan, none of these algorithms",
        "rings --collector levels, needs one node",
        "rings --collector tricolour, did you mean 'tricolor'",
        "rings --seed 1..10001, at most 10000 runs",
        "rings --seed -9223372036854775808..9223372036854775807, at most 10000 runs",
        "rings --seed 1..100 --nodes 1..100 --collector all, at most 10000 runs",
        "rings --seed 5..1, write 1..5",
        "'rings --nodes 2,,3', whole number",
        "'rings --objects 10,000', cannot mark thousands",
        "rings --latency 5, duration",
        RING + " --objects 5, does not apply to a scenario"
    })
    void badUsageIsRefused(String words, String reason) {
        Cli cli = compare(words);
        assertThat(cli.status()).isEqualTo(2);
        assertThat(cli.err()).contains(reason);
    }
}
