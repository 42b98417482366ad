package dev.backchain.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.Vocabulary;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.HeapDump;
import dev.backchain.workload.dump.HprofWriter;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.trace.RecordingListener;
import dev.backchain.workload.trace.TraceReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FuzzTest {
    private static final Vocabulary WORDS = new Vocabulary(
            List.of("segregated", "buddy", "free-list", "free-list:best", "bitmap"),
            List.of("backlinks", "backchain"),
            List.of("backlink"));
    private static final List<String> PIECES = List.of(
            " ",
            "\n",
            "\r",
            "\t",
            "\u00a0",
            "-",
            "0",
            "9",
            "99999999999999999999",
            "2147483648",
            ":",
            ".",
            "=",
            "|",
            "#",
            "%",
            "null",
            "😀",
            "\ufeff",
            "\u2028",
            "İ",
            "٣",
            "[",
            "{",
            "}",
            "\"",
            "'",
            "\\",
            "\\U",
            "\\x",
            "&a ",
            "*a",
            "!",
            "!!",
            "? ",
            "---\n",
            "%YAML ",
            "%TAG ",
            ">",
            "e999999999",
            "expect error lost ");

    /** Only a fault in the file's packing or encoding has no line. */
    private static final String WITH_LINE = "(?s).*input(:\\d+: .+|: the (gzip|UTF).+)";

    @TempDir
    Path folder;

    private Path saved(byte[] content) throws IOException {
        return Files.write(folder.resolve("input"), content);
    }

    private static List<byte[]> encodings(String text) throws IOException {
        byte[] plain = text.getBytes(UTF_8);
        return List.of(plain, plain, plain, plain, text.getBytes(UTF_16), HprofWriter.gzip(plain));
    }

    @Test
    void scenarios() throws IOException {
        List<byte[]> samples = new ArrayList<>();
        for (String name :
                List.of("shared-memory", "marking-table", "faults/restart", "faults/silence-frees-nothing")) {
            samples.addAll(encodings(Files.readString(Path.of("../examples/" + name + ".scn"))));
        }
        samples.addAll(encodings(
                "heap 4k\nseed 1\noption a b\nwithout pin\n1: new a slots=1 bytes=1k\n1: get a.0 = a\nenter\nleave"));
        Mutations.fuzz(samples, PIECES, 1500, WITH_LINE, input -> {
            Scenario scenario = ScenarioParser.parse(saved(input), WORDS);
            scenario.check(scenario.configure(ClusterConfig.of(3)).size());
        });
    }

    @Test
    void traces() throws IOException {
        String trace =
                "% a trace\na T1 O1 S64 N2 C1\n+ T1 O1\r\nr T1 O1 F16 S8 V0\nw T1 P1 #0 O1 V0\nc T1 C2 F3 O1\n- T1 O1\n";
        Mutations.fuzz(encodings(trace), PIECES, 800, WITH_LINE, input -> {
            RecordingListener listener = new RecordingListener();
            try (TextInput text = InputFile.of(saved(input)).text()) {
                TraceReader.read(text, listener);
            }
            assertThat(listener.calls).noneMatch(call -> call.matches(".*-\\d.*"));
        });
    }

    @Test
    void clusterFiles() throws IOException {
        List<byte[]> samples =
                new ArrayList<>(encodings(Files.readString(Path.of("../examples/clusters/across-hosts.yaml"))));
        for (String name : ClusterFile.readyMadeNames()) {
            samples.addAll(encodings(
                    ClusterFile.write(ClusterFile.readyMade(name, WORDS).withCollectorOption("a", "b"))));
        }
        Mutations.fuzz(samples, PIECES, 800, WITH_LINE, input -> {
            ClusterConfig config = ClusterFile.read(saved(input), WORDS);
            assertThat(ClusterFile.parse("again", ClusterFile.write(config), WORDS))
                    .isEqualTo(config);
        });
    }

    @Test
    void dumps() throws IOException {
        byte[] narrow = HprofWriter.sample(4).finish();
        List<byte[]> samples = List.of(narrow, narrow, HprofWriter.sample(8).finish(), HprofWriter.gzip(narrow));
        List<String> pieces =
                List.of("\0", "\1", "\2", "\12", "\14", "\34", " ", "!", "\"", "#", "\177\177\177\177", "\0\0\0\0");
        Mutations.fuzz(samples, pieces, 800, "(?s).*input: .+", input -> {
            HeapDump dump = HeapDump.read(saved(input));
            for (int object = 0; object < dump.size(); object++) {
                assertThat(dump.scalarBytes(object)).isNotNegative();
                int last = object;
                dump.shortestPathTo(dump.className(object))
                        .ifPresent(path -> assertThat(dump.className(path.steps()
                                        .get(path.steps().size() - 1)
                                        .object()))
                                .isEqualTo(dump.className(last)));
            }
        });
    }
}
