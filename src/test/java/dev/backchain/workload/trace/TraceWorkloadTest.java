package dev.backchain.workload.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraceWorkloadTest {
    @TempDir
    Path folder;

    /** Writes a random trace that names only reachable objects, and plays it one line after another. */
    private static final class Author {
        final StringBuilder text = new StringBuilder();
        final List<int[]> slots = new ArrayList<>(List.of(new int[0]));
        final List<int[]> roots = new ArrayList<>();
        final Map<Integer, Integer> globals = new HashMap<>();

        Author(long seed, int lines) {
            Random random = new Random(seed);
            for (int line = 0; line < lines; line++) {
                write(random, random.nextInt(7), reachable());
            }
        }

        void write(Random random, int thread, List<Integer> live) {
            int kind = live.isEmpty() ? 0 : random.nextInt(8);
            int object = kind == 0 ? slots.size() : live.get(random.nextInt(live.size()));
            if (kind == 0) {
                slots.add(new int[2]);
                text.append("a T" + thread + " O" + object + " S" + size(object) + " N2\n");
            }
            if (kind <= 1) {
                roots.add(new int[] {thread, object});
                text.append("+ T" + thread + " O" + object + "\n");
            } else if (kind <= 4) {
                int parent = live.get(random.nextInt(live.size()));
                int slot = random.nextInt(2);
                slots.get(parent)[slot] = object;
                text.append("w T" + thread + " P" + parent + " #" + slot + " O" + object + "\n");
            } else if (kind == 5) {
                globals.put(object % 3, object);
                text.append("c T" + thread + " C1 F" + object % 3 + " O" + object + "\n");
            } else if (roots.size() > 10) {
                int[] root = roots.remove(random.nextInt(roots.size()));
                text.append("- T" + root[0] + " O" + root[1] + "\n");
            }
        }

        static int size(int object) {
            return 4 + object % 90;
        }

        List<Integer> reachable() {
            LinkedHashSet<Integer> seen = new LinkedHashSet<>(globals.values());
            roots.forEach(root -> seen.add(root[1]));
            List<Integer> found = new ArrayList<>(seen);
            for (int i = 0; i < found.size(); i++) {
                for (int target : slots.get(found.get(i))) {
                    if (target != 0 && seen.add(target)) {
                        found.add(target);
                    }
                }
            }
            return found;
        }
    }

    private RunResult replay(String text, ClusterConfig config, Narrator narrator) throws IOException {
        return Run.play(
                new TraceWorkload(InputFile.of(Files.writeString(folder.resolve("t.trace"), text))), config, narrator);
    }

    @ParameterizedTest
    @CsvSource({"1, NETTY, 1g", "4, NETTY, 1g", "3, SIM, 1g", "4, SIM, 32k", "1, SIM, 32k", "2, PROCESS, 1g"})
    void givesTheResultOfPlayingOneLineAfterAnother(int nodes, Transport transport, String heap) throws IOException {
        Author author = new Author(nodes, 15_000);
        ClusterConfig config = ClusterConfig.of(nodes).withTransport(transport);
        RunResult result =
                replay(author.text.toString(), heap.equals("1g") ? config : config.withHeap(32 << 10), Narrator.SILENT);
        assertThat(result.failures()).isEmpty();
        assertThat(result.stats().allocated()).isEqualTo(author.slots.size() - 1);
        assertThat(result.stats().live()).isEqualTo(author.reachable().size());
        assertThat(result.stats().liveBytes())
                .isEqualTo(author.reachable().stream().mapToInt(Author::size).sum());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            w T1 P1 #0 O7; 3: O7 was never allocated
            w T1 P1 #1 O1; 3: O1 has no slot 1
            - T1 O1|+ T2 O1; 4: O1 was never allocated, or has already been freed
            a T2 O2 S8 N0|w T1 P1 #0 O2|w T3 P1 #0 O0|c T1 C1 F1 O2; 6: O2 was never allocated, or has already been freed
            a T1 O1 S8 N0; 3: O1 is allocated again
            """)
    void refusesALineThatMakesNoSense(String lines, String message) {
        String text = "a T1 O1 S16 N1\n+ T1 O1\n" + lines.replace('|', '\n');
        assertThatThrownBy(() -> replay(text, ScenarioRuns.sim(3), Narrator.SILENT))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("t.trace:" + message);
    }

    @Test
    void aDeadCycleThatIsNamedAgainIsRefusedOrRevivedWhole() throws IOException {
        String cycle = "a T0 O1 S16 N1\na T1 O2 S16 N1\n+ T0 O1\nw T0 P1 #0 O2\nw T1 P2 #0 O1\n- T0 O1\n";
        List<String> endings = new ArrayList<>();
        for (int pause = 0; pause < 60; pause++) {
            StringBuilder text = new StringBuilder(cycle);
            for (int other = 3; other < 3 + pause; other++) {
                text.append("a T2 O" + other + " S8 N0\n+ T2 O" + other + "\n- T2 O" + other + "\n");
            }
            try {
                RunResult result = replay(
                        text + "+ T1 O2\n", ScenarioRuns.sim(3).withHeap(4096).withStep(1), Narrator.SILENT);
                endings.add(result.failures() + " " + result.stats().live());
            } catch (InputException e) {
                endings.add(e.getMessage().replaceAll(".*: ", ""));
            }
        }
        assertThat(endings).containsOnly("[] 2", "O2 is used after it has become unreachable");
    }

    @Test
    void rootsAreAMultisetForEachThreadAndANewObjectWaitsForTheEnd() throws IOException {
        List<String> warnings = new ArrayList<>();
        RunResult result = replay(
                "a T1 O1 S8 N0\na T1 O2 S9 N0\n+ T1 O1\n+ T1 O1\n- T4 O1\n- T1 O1\n",
                ScenarioRuns.sim(3),
                new Narrator() {
                    @Override
                    public void warn(String text) {
                        warnings.add(text);
                    }
                });
        assertThat(warnings).singleElement().asString().endsWith("t.trace:5: warning: O1 is not a root of T4");
        assertThat(result.stats().liveBytes()).isEqualTo(8);
    }

    @Test
    void aGrowingLiveListIsNotTracedAgainAndAgain() throws IOException {
        StringBuilder text = new StringBuilder("a T0 O1 S16 N1\n+ T0 O1\n+ T0 O1\n");
        for (int object = 2; object <= 100_000; object++) {
            int thread = object / 100 % 4;
            text.append("a T" + thread + " O" + object + " S16 N1\n+ T" + thread + " O" + object + "\n");
            text.append("w T" + thread + " P" + (object - 1) + " #0 O" + object + "\n");
            text.append("- T" + (object - 1) / 100 % 4 + " O" + (object - 1) + "\n");
        }
        RunResult result = replay(text.toString(), ScenarioRuns.sim(4).withChecker(false), Narrator.SILENT);
        assertThat(result.stats().live()).isEqualTo(100_000);
        assertThat(result.stats().visited()).isLessThan(20 * 100_000);
    }
}
