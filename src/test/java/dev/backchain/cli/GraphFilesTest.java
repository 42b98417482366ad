package dev.backchain.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import dev.backchain.workload.dump.HprofWriter;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.load.ObjectGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** The tables are in the resource folder {@code graph-files}, and each says what its columns mean. */
class GraphFilesTest {
    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    private static String text(String cell) {
        return cell.replace("\\n", "\n").replace("\\t", "\t") + "\n";
    }

    /** The command is a file's name, and then flags. */
    private ObjectGraph read(String command, byte[] content) throws IOException {
        List<String> words = List.of(command.split(" (?=--)", -1));
        GraphOptions options = CommandLine.populateCommand(
                new GraphOptions(), words.stream().skip(1).toArray(String[]::new));
        warnings.clear();
        InputFile file = InputFile.of(Files.write(folder.resolve(words.get(0)), content));
        return options.read(file, summary -> {}, warnings::add).orElseThrow();
    }

    /** Each object's targets in turn, with a star before a root. */
    private static String drawn(ObjectGraph graph) {
        return IntStream.range(0, graph.size())
                .mapToObj(object -> (IntStream.of(graph.roots()).anyMatch(root -> root == object) ? "*" : "")
                        + IntStream.range(0, graph.slotCount(object))
                                .mapToObj(slot -> String.valueOf(graph.target(object, slot)))
                                .collect(Collectors.joining(" ", "[", "]")))
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/graph-files/read.txt", delimiter = '|', quoteCharacter = '`')
    void aFileGivesItsGraphHoweverItIsSaved(String command, String cell, String graph, @Nullable String warning)
            throws IOException {
        String text = text(cell);
        for (byte[] content : List.of(
                text.getBytes(UTF_8),
                text.stripTrailing().getBytes(UTF_8),
                ("\ufeff" + text.replace("\n", "\r\n")).getBytes(UTF_8),
                text.getBytes(UTF_16),
                HprofWriter.gzip(text.getBytes(UTF_8)))) {
            assertThat(drawn(read(command, content))).as(cell).isEqualTo(graph);
            if (warning == null) {
                assertThat(warnings).as(cell).isEmpty();
            } else {
                assertThat(String.join("\n", warnings)).as(cell).contains(warning);
            }
        }
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/graph-files/refused.txt", delimiter = '|', quoteCharacter = '`')
    void aRefusalNamesTheLineAndTheCause(String command, String cell, String message) {
        assertThatThrownBy(() -> read(command, text(cell).getBytes(UTF_8)), cell)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            g         | ID b
            g         | "ID",b
            g.adjlist | a b ID
            g.sif     | a pp ID
            g         | digraph { a -> ID }
            g         | graph [ node [ id "ID" ] ]
            g         | <graphml><graph><node id="ID"/></graph></graphml>
            g         | <gexf><graph><edges><edge source="a" target="ID"/></edges></graph></gexf>
            """)
    void anIdMayHave1024Characters(String name, String text) throws IOException {
        assertThat(read(name, text.replace("ID", "x".repeat(1024)).getBytes(UTF_8))
                        .size())
                .isPositive();
        for (int length : new int[] {1025, 200_000}) {
            assertThatThrownBy(() ->
                            read(name, text.replace("ID", "x".repeat(length)).getBytes(UTF_8)))
                    .hasMessageEndingWith(":1: an id is longer than the limit of 1024 characters");
        }
    }

    @ParameterizedTest
    @CsvSource({"digraph, {", "graph [, a [", "<graphml>, <a>"})
    void deepNestingIsRefused(String start, String level) {
        assertThatThrownBy(() -> read("g", (start + level.repeat(50_000)).getBytes(UTF_8)))
                .hasMessageEndingWith(":1: this is nested deeper than the limit of 100 levels");
    }

    @Test
    void anEdgeBetweenTwoHugeSubgraphsIsRefusedBeforeItIsExpanded() {
        String members = IntStream.range(0, 30_000).mapToObj(id -> "n" + id).collect(Collectors.joining(" ", "{", "}"));
        assertThatThrownBy(() -> read("g", ("digraph {" + members + "->" + members + "}").getBytes(UTF_8)))
                .hasMessageContaining("more edges than the limit");
    }

    @Test
    void xmlLoadsNoOtherFile() throws IOException {
        Path nodes = Files.writeString(folder.resolve("nodes.xml"), "<node id='outside'/>");
        String entity = "<!DOCTYPE graphml [<!ENTITY more SYSTEM '" + nodes.toUri()
                + "'>]><graphml><graph>&more;</graph></graphml>";
        assertThatThrownBy(() -> read("g", entity.getBytes(UTF_8))).hasMessageContaining("declares entities");

        Path definitions = Files.writeString(folder.resolve("g.dtd"), "<!ATTLIST edge target CDATA 'outside'>");
        String typed = "<!DOCTYPE graphml SYSTEM '" + definitions.toUri()
                + "'><graphml><graph><edge source='a'/></graph></graphml>";
        assertThatThrownBy(() -> read("g", typed.getBytes(UTF_8))).hasMessageContaining("an edge has no target");
    }

    @Test
    void xmlMayBeOneLongLineInItsDeclaredEncoding() throws IOException {
        String text = "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\u00e9'/>"
                + "<edge source='\u00e9' target='\u00e9' note='&amp;&amp;'/>".repeat(60_000) + "</graph></graphml>";
        ObjectGraph graph = read("g --root=\u00e9", text.getBytes(ISO_8859_1));
        assertThat(graph.slotCount(graph.roots()[0])).isEqualTo(60_000);
    }

    @Test
    void aRaggedRowIsFoundFarBelowTheFirstRows() throws IOException {
        read("g", ("1 2\n2 1\n".repeat(2000) + "1 2 3\n").getBytes(UTF_8));
        assertThat(warnings).singleElement().asString().contains(":4001: warning: this row has 3 columns");
    }

    @Test
    void replayAndCompareSayWhatTheyRead() throws IOException {
        Path file = Files.writeString(folder.resolve("g.csv"), "n,b,a\n1,\"y, z\",x\n2,w,\"y, z\"\n");
        String summary = "read an edge list from column 3 ('a') to column 2 ('b'): 3 objects, 2 pointers, 1 root";
        assertThat(Cli.run("replay", file, "--columns", "a,b", "--root", "y, z", "--transport", "sim")
                        .out())
                .contains(summary, "3 allocated, 2 live");
        Cli compared = Cli.run("compare", file, "--columns", "3,2", "--root", "x", "--collector", "refcount", "--json");
        assertThat(compared.err()).contains(summary);
        assertThat(compared.out()).doesNotContain("edge list");
    }

    @Test
    void aFileOfNoKnownKindIsPointedToTheFormatFlag() throws IOException {
        Path file = Files.writeString(folder.resolve("g"), "one two three four five six\n");
        assertThat(Cli.run("replay", file, "--transport", "sim").err()).contains("give --format");
        assertThat(Cli.run("replay", file, "--transport", "sim", "--format", "adjacency")
                        .out())
                .contains("6 objects, 5 pointers");
    }
}
