package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ChildJvm;
import dev.backchain.FaultyCollectors;
import java.io.File;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExploreCommandTest {
    private static Cli explore(String words) {
        return Cli.run((Object[]) ("explore " + words).split(" ", -1));
    }

    @Test
    void itSaysHowFarItCame() {
        assertThat(explore("hand-on --exhaustive --delays 0 --json").json())
                .contains("\"ok\":true", "\"schedules\":1,\"complete\":true");
        assertThat(explore("hand-on --exhaustive --time-limit 1ns").out())
                .contains("incomplete: some orders with 1 delay are left");
    }

    @Test
    void oneLateFrameShowsTheRaceInNaiveCounting(@TempDir Path folder) {
        Path saved = folder.resolve("race.scn");
        Cli cli = explore("hand-on --exhaustive --collector refcount --references counting --save " + saved);
        assertThat(cli.status()).isOne();
        assertThat(cli.out()).contains("the usual order passes");
        assertThat(saved).content().containsOnlyOnce("\ndelay ");
        assertThat(Cli.run("run", saved, "--json").json()).contains("\"ok\":false", "\"prematureFrees\":1");
    }

    @Test
    void aSeedsFailureKeepsTheLatencyToo(@TempDir Path folder) {
        Path saved = folder.resolve("slow.scn");
        assertThat(explore("hand-on --seeds 1..9 --latency 3ms --without pin --save " + saved)
                        .status())
                .isOne();
        assertThat(saved).content().contains("latency 3ms");
    }

    @Test
    void anAskThatIsNeverAnsweredIsNamedAndGetsItsReport(@TempDir Path folder) throws Exception {
        Path scenario = Files.writeString(folder.resolve("one.scn"), "nodes 2\n1: new a\n");
        Path report = folder.resolve("failure.html");
        Cli cli = FaultyCollectors.with(
                folder,
                () -> explore(scenario + " --seeds 1 --collector unanswered --save " + folder.resolve("f.scn")
                        + " --report " + report));
        assertThat(cli.err()).isEmpty();
        assertThat(cli.status()).isOne();
        assertThat(cli.out()).contains("has an ask that is not answered: node 1 waits for node 2");
        assertThat(report).content().contains("node 1 waits for node 2");
    }

    @ParameterizedTest
    @CsvSource({
        "--exhaustive, needs a scenario",
        "hand-on --delays 1, needs --exhaustive",
        "hand-on --exhaustive --seeds 1..2, does not go with",
        "hand-on --exhaustive --transport netty, always uses the sim",
        "hand-on --exhaustive --delays -1, must be from 0",
        "hand-on --exhaustive --nodes 2, there is no node 3"
    })
    void badUsageIsRefused(String words, String reason) {
        Cli cli = explore(words);
        assertThat(cli.status()).isEqualTo(2);
        assertThat(cli.err()).contains(reason);
    }

    @Test
    void itTurnsAssertionsOnAndShrinksARunThatBreaksOne(@TempDir Path folder) throws Exception {
        Path saved = folder.resolve("broken.scn");
        String classPath = System.getProperty("java.class.path") + File.pathSeparator + folder;
        List<String> words = List.of(
                "-cp",
                classPath,
                Main.class.getName(),
                "explore",
                "--collector",
                "asserting",
                "--seeds",
                "1..1",
                "--save",
                saved.toString());

        int status = FaultyCollectors.with(
                folder,
                () -> ChildJvm.of(words)
                        .redirectOutput(Redirect.DISCARD)
                        .start()
                        .waitFor());

        assertThat(status).isOne();
        assertThat(saved)
                .content()
                .contains("the asserting collector threw java.lang.AssertionError: two blocks are enough");
        assertThat(Files.readAllLines(saved)).hasSizeLessThan(25);
    }
}
