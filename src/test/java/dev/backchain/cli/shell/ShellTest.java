package dev.backchain.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.Limits;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.view.result.TextNarrator;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShellTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private ClusterConfig base = ClusterConfig.of(3).withTransport(Transport.SIM);
    private UnaryOperator<ClusterConfig> flags = UnaryOperator.identity();

    @TempDir
    Path folder;

    @Test
    void noMistakeEndsIt() {
        Shell shell = type(
                "1: nwe a",
                "nodes 0",
                "1: new a",
                "nodes 2",
                "9: new b",
                "2: read a",
                "hlep",
                "help sned",
                "save",
                "save a\0b",
                "x".repeat(Limits.MAX_LINE_BYTES + 9),
                "1: enter",
                "1: write a 7",
                "1: read a");
        assertThat(err.toString())
                .contains(
                        "stdin:1: unknown statement 'nwe'; did you mean 'new'?",
                        "stdin:2: nodes",
                        "stdin:4: 'nodes' is a header",
                        "stdin:5: there is no node 9",
                        "stdin:6: node 2 does not hold a",
                        "did you mean 'help'?",
                        "did you mean 'send'?",
                        "stdin:9: write 'save FILE'",
                        "stdin:11: the line is longer");
        assertThat(out.toString()).contains("a = 7");
        assertThat(shell.exitStatus()).isEqualTo(2);
    }

    @Test
    void aRestartedNodeHoldsNothingEvenIfAStartedOperationFailsMeanwhile() {
        type("1: new a bytes=4", "3: new b", "start 1: read-bytes a 1 7", "restart 3", "3: read b");
        assertThat(err.toString()).contains("stdin:4: node 1 cannot read 7 bytes", "stdin:5: node 3 does not hold b");
    }

    @Test
    void wordsOfOtherToolsGetAHint() {
        type("1: new a", "free a", "1: delete a", "collect", "help free");
        assertThat(err.toString())
                .contains(
                        "stdin:2: unknown statement 'free'; only the collector frees an object: 'drop a'",
                        "stdin:3: unknown statement 'delete'; only",
                        "stdin:4: unknown statement 'collect'; the collector runs by itself: 'settle'");
        assertThat(out.toString()).contains("only the collector frees");
    }

    @Test
    void anErrorNamesTheNodeTheOperationAndTheLabel() {
        type(
                "1: new a slots=1",
                "1: bind top a",
                "2: lookup top as k",
                "2: get k.3",
                "2: get k.0 as z",
                "2: get k.0 as z",
                "crash 1",
                "2: add k 1");
        assertThat(err.toString())
                .contains(
                        "stdin:4: node 2 cannot get slot 3 of a: it has 1 slot",
                        "stdin:6: k.0 is null",
                        "stdin:8: unreachable: node 2 cannot add to word 0 of a: it needs node 1, which does not answer");
    }

    @Test
    void anUpdateWithAFalseClaimIsSavedWithoutIt() throws IOException {
        Path file = folder.resolve("claims.scn");
        type(
                "1: new a",
                "1: add a 5=1",
                "1: cas a.0 null a = false",
                "1: get a.0 = null as k",
                "1: cas k 5 6",
                "save " + file);
        assertThat(out.toString()).contains("true: k was 5, and is 6");
        assertThat(Files.readAllLines(file))
                .containsSubsequence("try 1: add a 5", "try 1: cas a.0 null a", "try 1: get a.0 as k", "1: cas k 5 6");
    }

    @Test
    void aLoopIsPlayedAtItsEndAndSavedAsTyped() throws IOException {
        Path file = folder.resolve("loop.scn");
        Shell shell = type("repeat i 1..3", "{i}: new o{i}", "end", "expect objects 3", "save " + file);
        assertThat(shell.exitStatus()).isZero();
        assertThat(Files.readAllLines(file)).endsWith("repeat i 1..3", "{i}: new o{i}", "end", "expect objects 3");
    }

    @Test
    void aLoopThatIsRefusedOrFailsLeavesItsLabelsFree() throws IOException {
        Path file = folder.resolve("loop.scn");
        type(
                "repeat i 1..4",
                "{i}: new o{i}",
                "end",
                "repeat i 1..3",
                "{i}: new o{i}",
                "1: read o{i}",
                "end",
                "1: new o3",
                "save " + file,
                "repeat k 1..2");
        assertThat(err.toString().lines())
                .containsExactly(
                        "stdin:2: there is no node 4; the cluster has nodes 1 to 3 (with i = 4)",
                        "stdin:6: node 1 does not hold o2 (with i = 2)",
                        "the rest of the loop is left out",
                        "stdin:10: this 'repeat' has no 'end'");
        assertThat(Files.readAllLines(file))
                .containsSubsequence("1: new o1", "1: read o1", "2: new o2", "1: new o3")
                .doesNotContain("end");
    }

    @Test
    void readsAScenarioAsWindowsSavesIt() {
        Shell shell = type("\ufeffNODES\t1\r", "1: new é\r", "expect freed é\r", "quit\r", "never read");
        assertThat(shell.config().size()).isEqualTo(1);
        assertThat(err.toString()).startsWith("stdin:3: expected é to be freed");
        assertThat(shell.exitStatus()).isEqualTo(1);
    }

    @Test
    void aHeaderCanBePutRightButNotBeatAFlag() {
        flags = config -> config.withSeed(5);
        Shell shell = type("seed 6", "transport netty", "without pin", "1: new a", "transport sim", "1: new a", "show");
        assertThat(err.toString()).contains("overruled by a flag", "stdin:4: a safeguard can be switched off only");
        assertThat(shell.config().seed()).isEqualTo(5);
        assertThat(out.toString()).contains("a at 0");
    }

    @Test
    void whatIsSavedRunsToTheSameEnd() {
        Path file = folder.resolve("new folder/session.scn");
        Shell shell = type(
                "heap 4k",
                "allocator buddy",
                "seed 9",
                "silence 50ms",
                "# my note",
                "1: new a bytes=100000",
                "1: new a",
                "2: new b",
                "set a.0 b",
                "drop b",
                "1: get a.0 = null",
                "1: write b 3",
                "1: read b = 4",
                "expect error lost 1: new c",
                "expect freed c",
                "partition 1 | 2",
                "1: write b 5",
                "heal",
                "settle",
                "2: lookup nobody",
                "oops",
                "1: read b = 5",
                "expect objects 3",
                "save '" + file + "'");
        assertThat(file)
                .content()
                .contains("# my note", "try 1: write b 5", "# expect freed c")
                .doesNotContain("oops");
        RunResult result = replay(file);
        assertThat(result.failures()).isEmpty();
        assertThat(result.config()).isEqualTo(shell.config());
        assertThat(result.stats().live()).isEqualTo(3);
    }

    @Test
    void savingReplacesAFileOnlyWhenTold() throws IOException {
        Path file = Files.writeString(folder.resolve("mine.scn"), "mine");
        type("1: new a", "save " + file, "save " + folder);
        assertThat(err.toString()).contains("exists; 'save --force", "it is a folder");
        assertThat(file).hasContent("mine");
        type("1: new a", "save --force " + file);
        assertThat(file).hasContent("nodes 3\ntransport sim\n\n1: new a");
    }

    @Test
    void savingWarnsOfWhatAHeaderCannotHold() {
        base = ClusterFile.readyMade("lossy-network", ResolvedConfig.vocabulary());
        type("save " + folder.resolve("lossy.scn"));
        assertThat(err.toString()).contains("run with its --cluster");
    }

    @Test
    void anInterruptedOperationGoesOnAndItsHandleIsKept() {
        Path file = folder.resolve("interrupted.scn");
        type(
                "1: new a",
                "1: send a 2 # ^C",
                "wait 1000h # ^C",
                "settle",
                "drop a",
                "settle",
                "expect freed a",
                "save " + file);
        assertThat(err.toString().lines())
                .containsExactly(
                        "stdin:2: interrupted; the operation goes on, as after 'start'", "stdin:3: interrupted");
        assertThat(file).content().contains("start 1: send a 2", "# wait 1000h");
        assertThat(replay(file).failures()).isEmpty();
    }

    @Test
    void completesWhatMayComeNext() {
        Shell shell = type("nodes 2", "1: new apple");
        assertThat(shell.completions(List.of()))
                .contains("2:", "set", "settle", "save")
                .doesNotContain("3:", "new");
        assertThat(shell.completions(List.of("1:"))).contains("new", "set").doesNotContain("settle");
        assertThat(shell.completions(List.of("try", "1:", "set"))).containsExactly("apple.0");
        assertThat(shell.completions(List.of("EXPECT", "freed"))).containsExactly("apple");
        assertThat(shell.completions(List.of("expect", "error"))).contains("unreachable");
        assertThat(shell.completions(List.of("1:", "send", "apple"))).containsExactly("1", "2");
        assertThat(shell.completions(List.of("help"))).contains("partition", "save");
    }

    @Test
    void helpExplainsEveryStatement() {
        type("help");
        assertThat(out.toString()).contains(ScenarioParser.keywords()).contains("save [--force] FILE");
    }

    private static RunResult replay(Path file) {
        Scenario scenario = ScenarioParser.parse(file, ResolvedConfig.vocabulary());
        return Run.play(new ScenarioWorkload(scenario), scenario.configure(ClusterConfig.of(3)), Narrator.SILENT);
    }

    private Shell type(String... lines) {
        byte[] typed = String.join("\n", lines).getBytes(StandardCharsets.UTF_8);
        LineSource input = new Impatient(new PipeLineSource(new ByteArrayInputStream(typed), new PrintWriter(out)));
        Shell shell = new Shell(
                header -> flags.apply(header.apply(base)), any -> input, new PrintWriter(out), new PrintWriter(err));
        if (shell.awaitStatement()) {
            Narrator narrator = new TextNarrator() {
                @Override
                public void say(String text) {
                    out.append(text).append('\n');
                }
            };
            assertThat(Run.play(shell, shell.config(), narrator).failures()).isEmpty();
        }
        return shell;
    }

    /** Presses Ctrl-C during each line that ends in {@code ^C}. */
    private static final class Impatient implements LineSource {
        private final LineSource pipe;
        private String line = "";

        Impatient(LineSource pipe) {
            this.pipe = pipe;
        }

        @Override
        public String readLine(String prompt) {
            line = pipe.readLine(prompt);
            return line;
        }

        @Override
        public boolean isInteractive() {
            return false;
        }

        @Override
        public void interruptibly(Runnable action) {
            if (line.endsWith("^C")) {
                Thread.currentThread().interrupt();
            }
            action.run();
            Thread.interrupted();
        }
    }
}
