package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WeakAndMovedOutputsTest {
    private static final String MOVED_WITH_WEAK_REFERENCE = """
            1: new a
            1: weak w a
            1: new dead
            1: weak empty dead
            1: drop dead
            1: move a 2
            1: deref w = a
            settle
            show
            """;

    /** Node 3 cannot register at the new home, so the old one has to keep forwarding. */
    private static final String FORWARDING = """
            1: new a
            1: send a 3
            1: drop a
            settle
            hold 3 2
            start 3: move a 2
            wait 50ms
            show
            """;

    @TempDir
    Path folder;

    @Test
    void showTellsOfWeakReferencesAndNewHomes() throws IOException {
        assertThat(play(MOVED_WITH_WEAK_REFERENCE).out())
                .containsPattern("w at \\d+: a weak reference to a, moved here")
                .containsPattern("proxy for a at \\d+: moved to node 2")
                .containsPattern("empty at \\d+: an empty weak reference")
                .doesNotContain("forwarder for");
    }

    @Test
    void dotDrawsAWeakEdgeAndAProxyOnTheNodeOfBirth() throws IOException {
        Path dot = folder.resolve("heap.dot");
        play(MOVED_WITH_WEAK_REFERENCE, "--dot", dot);
        assertThat(dot)
                .content()
                .contains("\"1:2@2\" -> \"1:1@2\" [label=\"weak\"", "\"1:1\" -> \"1:1@2\" [style=dashed]");
    }

    @Test
    void theReportKnowsReferentsAndHomes() throws IOException {
        Path report = folder.resolve("run.html");
        play(MOVED_WITH_WEAK_REFERENCE, "--report", report);
        assertThat(Files.readString(report)).contains("\"weak\":\"1:1\"", "\"weak\":null", "\"home\":2");
    }

    @Test
    void theEventsTellOfEachStage() throws IOException {
        Path events = folder.resolve("run.jsonl");
        play(MOVED_WITH_WEAK_REFERENCE, "--events", events);
        assertThat(events)
                .content()
                .containsSubsequence(
                        "\"weak-made\"",
                        "\"RESERVE\"",
                        "\"CONTENTS\"",
                        "\"COMMIT\"",
                        "\"moved-in\"",
                        "\"moved-out\"",
                        "\"MOVE_END\"");
    }

    @Test
    void aForwarderShowsWhileAHolderHasYetToRegister() throws IOException {
        Path report = folder.resolve("run.html");
        assertThat(play(FORWARDING, "--report", report).out())
                .containsPattern("forwarder for a at \\d+: moved to node 2");
        assertThat(Files.readString(report)).contains("\"forwarder\":true");
    }

    @Test
    void aCrashedHolderKeepsTheForwarderUntilItIsExcluded() throws IOException {
        Path dot = folder.resolve("heap.dot");
        play(FORWARDING + "crash 3\n", "--dot", dot);
        assertThat(dot).content().contains("\"1:1\" [label=\"a'\", shape=rarrow");

        play(FORWARDING + "crash 3\nexclude 3\nsettle\nexpect freed a\n", "--dot", dot);
        assertThat(dot).content().doesNotContain("rarrow");
    }

    private Cli play(String statements, Object... flags) throws IOException {
        Path file = Files.writeString(folder.resolve("test.scn"), "transport sim\n" + statements);
        Cli cli =
                Cli.run(Stream.concat(Stream.of("run", file), Stream.of(flags)).toArray());
        assertThat(cli.status()).as("%s%s", cli.out(), cli.err()).isZero();
        return cli;
    }
}
