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
import dev.backchain.workload.edges.TableOptions;
import dev.backchain.workload.formats.GraphFormat;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.load.ObjectGraph;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.trace.RecordingListener;
import dev.backchain.workload.trace.TraceReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            EDGES     | `,from,to,note$0,a,"b, c",x # y$1,#b,a,"two$lines"`
            EDGES     | 3 4$1 2$2 3$3 1 {'w': 1}$1 3
            EDGES     | a -> b -> c;$"d" -> a [w=1]
            ADJACENCY | a: b, c$b: [a]$c:
            MATRIX    | ,a,b$a,0,1$b,0.5,0
            SIF       | a pp b c$d
            MTX       | %%MatrixMarket matrix coordinate real general$3 3 2$1 2 1$3 1 1
            DIMACS    | c x$p sp 3 2$a 1 2 1$a 3 1 1
            METIS     | 3 2 11$5 2 1$5 1 1 3 1$5 2 1
            DOT       | strict digraph g { a:p -> {b "c" + "d"} [l=<<i>x</i>>]; /* c */ subgraph s { e } }
            GML       | graph [ directed 1 node [ id 1 label "&#65;" ] edge [ source 1 target 1 ] ]
            GRAPHML   | <?xml version="1.0"?><!DOCTYPE graphml SYSTEM "g.dtd"><graphml><graph><node id="a"/><edge source="a" target="a"/></graph></graphml>
            """)
    void graphFiles(GraphFormat format, String sample) throws IOException {
        Mutations.fuzz(encodings(sample.replace('$', '\n')), PIECES, 300, WITH_LINE, input -> {
            GraphBuilder graph = new GraphBuilder("input", List.of(), warning -> {});
            try (TextInput text = TextInput.of("input", input)) {
                format.read(text, TableOptions.NONE, graph);
            }
            ObjectGraph built = graph.build();
            assertThat(IntStream.range(0, built.size()).map(built::slotCount).sum())
                    .isEqualTo(graph.edgeCount());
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
