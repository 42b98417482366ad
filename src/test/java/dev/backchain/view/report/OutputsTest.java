package dev.backchain.view.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.backchain.cli.Main;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.ResolvedConfig;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutputsTest {
    private static final String RING = "../examples/three-node-ring.scn";

    @TempDir
    Path folder;

    static List<String> examples() throws IOException {
        try (Stream<Path> files = Stream.concat(
                Files.list(Path.of("../examples/faults")),
                Stream.of(Path.of(RING), Path.of("../examples/full-heap.scn")))) {
            return files.map(Path::toString).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("examples")
    void recordingLeavesTheDigestAlone(String scenario) {
        String plain = run(0, "run", scenario, "--transport", "sim");
        String recorded =
                run(0, "run", scenario, "--transport", "sim", "--report", file("r.html"), "--events", file("e.jsonl"));
        assertThat(digest(recorded)).isEqualTo(digest(plain));
    }

    @Test
    void messagesAndMarkingTablesCallAPassTheSame() throws IOException {
        run(0, "run", RING, "--transport", "sim", "--report", file("r.html"), "--events", file("e.jsonl"));
        Pattern pass = Pattern.compile("\"pass\":\"\\d+#\\d+\"");
        assertThat(pass.matcher(read("e.jsonl")).results().map(found -> found.group()))
                .isNotEmpty()
                .isSubsetOf(pass.matcher(read("r.html"))
                        .results()
                        .map(found -> found.group())
                        .toList());
    }

    @Test
    void aLargeRunIsSampledAndKeepsItsDigest() throws IOException {
        String plain = run(0, "load", "random", "--objects", "20000", "--transport", "sim");
        String recorded =
                run(0, "load", "random", "--objects", "20000", "--transport", "sim", "--report", file("r.html"));
        assertThat(digest(recorded)).isEqualTo(digest(plain));
        assertThat(read("r.html").contains("\"summarised\":true")).isTrue();
    }

    @Test
    void theDeadOfASampledRunDoNotComeBackToLife() throws IOException {
        run(0, "load", "rings", "--objects", "20000", "--nodes", "4", "--transport", "sim", "--report", file("r.html"));
        List<Long> live = Pattern.compile("\"totals\":\\[(\\d+),[^]]*],\"garbage\":(\\d+)")
                .matcher(read("r.html"))
                .results()
                .map(count -> Long.parseLong(count.group(1)) - Long.parseLong(count.group(2)))
                .dropWhile(objects -> objects < 20_000)
                .toList();
        assertThat(live).startsWith(20_000L).endsWith(0L).isSortedAccordingTo(Comparator.reverseOrder());
    }

    @Test
    void theMessagesSoFarDoNotFallWhenAWorkloadStartsMeasuring() throws IOException {
        run(0, "load", "walk", "--objects", "300", "--transport", "sim", "--report", file("r.html"));
        List<Long> messages = Pattern.compile("\"totals\":\\[\\d+,\\d+,(\\d+),(\\d+)]")
                .matcher(read("r.html"))
                .results()
                .map(totals -> Long.parseLong(totals.group(1)) + Long.parseLong(totals.group(2)))
                .toList();
        assertThat(read("r.html").contains("\"countsWereReset\":true")).isTrue();
        assertThat(messages).isSorted().anyMatch(count -> count > 0);
    }

    @Test
    void aLongRunOnASmallHeapStaysUnderTenMegabytes() throws IOException {
        StringBuilder scenario = new StringBuilder("nodes 1\n1: new a slots=100\n");
        for (int i = 0; i < 8; i++) {
            scenario.append("1: bind " + "<".repeat(100) + i + " a\n");
        }
        for (int i = 0; i < 4000; i++) {
            scenario.append("1: write a " + i + "\n");
        }
        run(0, "run", write("long.scn", scenario.toString()), "--transport", "sim", "--report", file("r.html"));
        assertThat(Files.size(folder.resolve("r.html"))).isLessThan(10_000_000);
        assertThat(read("r.html").contains("\"value\":\"3999\""))
                .as("the last state is there")
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sim", "netty"})
    void eventsTellTheWholeRun(String transport) throws IOException {
        run(0, "run", RING, "--transport", transport, "--events", file("new folder/e.jsonl"));
        List<Map<String, String>> events = events("new folder/e.jsonl");

        assertThat(events.get(0)).containsEntry("format", "backchain-events").containsEntry("version", "1");
        assertThat(events.get(events.size() - 1)).containsEntry("type", "end").containsEntry("ok", "true");
        assertThat(field(events, "label", "label")).containsExactly("a", "b", "c");
        assertThat(field(events, "stored", "target")).containsExactly("2:1", "3:1", "1:1");
        assertThat(field(events, "freed", "object")).containsExactlyInAnyOrder("1:1", "2:1", "3:1");
        assertThat(field(events, "message-sent", "kind"))
                .contains("SEARCH", "VERDICT")
                .containsExactlyInAnyOrderElementsOf(field(events, "message-handled", "kind"));
    }

    @Test
    void aFrameThatIsSentAgainIsLoggedOnce() throws IOException {
        run(0, "run", RING, "--cluster", "lossy-network", "--transport", "sim", "--events", file("e.jsonl"));
        assertThat(field(events("e.jsonl"), "message-sent", "frame"))
                .containsExactlyInAnyOrderElementsOf(field(events("e.jsonl"), "message-handled", "frame"));
    }

    @Test
    void dotHasTheFinalHeapAndKeepsTextAsText() throws IOException {
        String scenario =
                write("s.scn", "nodes 2\n1: new a\n2: new b\nset a.1 b\nbind x\"]\\N&lt;</script> a\ndrop a b\n");
        run(0, "run", scenario, "--dot", file("h.dot"), "--report", file("r.html"));
        assertThat(read("h.dot"))
                .contains(
                        "subgraph cluster_2",
                        "\"1:1\" -> \"2:1@1\" [label=\".1\"]",
                        "\"2:1@1\" -> \"2:1\" [style=dashed]")
                .contains("label=\"name x\\\"]\\\\N&amp;lt;</script>\"");
        assertThat(read("r.html").split("</script>", -1).length - 1).isEqualTo(2);
    }

    @Test
    void aFileThatCannotBeWrittenIsRefusedBeforeTheRun() throws IOException {
        String scenario = write("s.scn", "1: new a\n");
        assertThat(run(2, "run", scenario, "--report", scenario))
                .contains("already uses that file")
                .doesNotContain("new a");
        assertThat(run(2, "run", scenario, "--dot", file("x"), "--events", file("./x")))
                .contains("already uses");
        assertThat(run(2, "run", scenario, "--events", folder.toString())).contains("it is a folder");
        assertThat(run(2, "run", scenario, "--dot", scenario + "/h.dot")).contains("is not a folder");
        assertThat(read("s.scn")).isEqualTo("1: new a\n");
    }

    @Test
    void aClusterDrivenFromJavaIsRecordedEvenOnceClosed() throws IOException {
        Recorder recorder = new Recorder(ResolvedConfig.of(ClusterConfig.of(2)));
        try (Cluster cluster = recorder.start()) {
            cluster.node(1).allocate().send(2);
            cluster.faults().crash(2);
        }
        recorder.write(folder.resolve("r.html"), "a test", List.of("it broke"), Ids::show);
        String page = read("r.html");
        assertThat(page.substring(page.indexOf("{\"title\""), page.lastIndexOf("<script>")))
                .containsSubsequence("it broke", "TRANSFER", "\"fault\":\"crash\"");
    }

    private static String run(int status, String... arguments) {
        StringWriter printed = new StringWriter();
        int actual = Main.run(new PrintWriter(printed), new PrintWriter(printed), arguments);
        assertThat(actual).as(printed.toString()).isEqualTo(status);
        return printed.toString();
    }

    private static String digest(String printed) {
        return printed.lines()
                .filter(line -> line.startsWith("digest"))
                .findFirst()
                .orElseThrow();
    }

    private static List<String> field(List<Map<String, String>> events, String type, String name) {
        return events.stream()
                .filter(event -> event.get("type").equals(type))
                .map(event -> event.get(name))
                .toList();
    }

    private List<Map<String, String>> events(String name) throws IOException {
        List<Map<String, String>> events = new ArrayList<>();
        for (String line : read(name).lines().toList()) {
            Map<String, String> event = new HashMap<>();
            try (JsonParser parser = Json.FACTORY.createParser(line)) {
                for (JsonToken token; (token = parser.nextToken()) != null; ) {
                    if (token.isScalarValue()) {
                        event.put(parser.currentName(), parser.getText());
                    }
                }
            }
            events.add(event);
        }
        return events;
    }

    private String file(String name) {
        return folder.resolve(name).toString();
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }
}
