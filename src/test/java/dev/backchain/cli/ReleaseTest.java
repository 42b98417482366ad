package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.runtime.up.ClusterStatus;
import dev.backchain.view.live.LiveServer;
import dev.backchain.view.result.StatusOutput;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What each release wrote and offered still works. A release has a folder, named after its commit, that is never
 * edited.
 */
@ParameterizedClass(name = "{0}")
@ValueSource(strings = {"8b846d9", "3dadb6b"})
class ReleaseTest {
    private static final Map<JsonToken, String> KINDS =
            Map.of(JsonToken.VALUE_STRING, "string", JsonToken.START_ARRAY, "array");

    private final Path released;

    @TempDir
    Path folder;

    ReleaseTest(String commit) {
        released = Path.of("test/resources/released", commit);
    }

    @Test
    void commandsKeepTheirFlags() throws IOException {
        for (String line : lines("commands.txt")) {
            String[] parts = line.split(": ");
            assertAccepts(parts[0], parts[1]);
        }
    }

    @Test
    void jsonKeepsItsFields() throws IOException {
        for (String line : lines("json-fields.txt")) {
            String[] parts = line.split(": ");
            assertPrints(parts[0], parts[1]);
        }
    }

    /** A flag that ends in {@code =} needed a value. */
    private static void assertAccepts(String name, String flags) {
        CommandLine command = name.equals("backchain")
                ? Main.commandLine("")
                : Main.commandLine(name).getSubcommands().get(name);
        assertThat(command).as(name).isNotNull();
        List<String> accepted = new ArrayList<>();
        for (OptionSpec option : command.getCommandSpec().options()) {
            for (String flag : option.names()) {
                accepted.add(option.arity().min() == 0 ? flag : flag + "=");
                accepted.add(option.arity().max() == 0 ? flag : flag + "=");
            }
        }
        assertThat(accepted).as(name).contains(flags.split(" "));
    }

    private void assertPrints(String command, String fields) throws IOException {
        Object[] words = List.of(command.split(" ")).stream()
                .map(word -> switch (word) {
                    case "SAVED" -> released.resolve("saved.scn");
                    case "EXPLORED" -> released.resolve("explored.scn");
                    case "OUT" -> folder.resolve("failure.scn");
                    default -> word;
                })
                .toArray();
        assertThat(fieldsOf(Cli.run(words).out())).as(command).contains(fields.split(" "));
    }

    @Test
    void statusKeepsItsFields() throws IOException {
        ClusterStatus.Row row = new ClusterStatus.Row(
                ClusterConfig.of(1).node(1), "running", 1, 2, Counters.getDefaultInstance(), List.of(), "");
        StringWriter json = new StringWriter();
        StatusOutput.printJson(
                new ClusterStatus("backlink", OptionalLong.of(1), false, List.of(row)), new PrintWriter(json));
        assertThat(fieldsOf(json.toString())).containsAll(lines("status-fields.txt"));
    }

    @Test
    void theLiveViewKeepsItsRoutesAndMetrics() throws IOException, InterruptedException {
        HttpClient http =
                HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
        try (Cluster cluster = Cluster.start(ClusterConfig.of(3));
                LiveServer server = LiveServer.start(cluster, 0, "", null)) {
            List<String> answers = new ArrayList<>();
            for (String route : lines("routes.txt")) {
                String[] words = route.split(" ");
                HttpResponse<String> response = http.send(
                        HttpRequest.newBuilder(URI.create(server.address()).resolve(words[1]))
                                .header("Authorization", "Bearer " + server.token())
                                .method(words[0], HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
                assertThat(response.statusCode()).as(route).isEqualTo(200);
                response.body()
                        .lines()
                        .filter(line -> line.startsWith("# TYPE"))
                        .forEach(answers::add);
            }
            assertThat(answers).containsAll(lines("metrics.txt"));
        }
    }

    @Test
    void itsScenariosEndAsTheyDid() {
        assertThat(Cli.run("run", released.resolve("saved.scn")).status()).isZero();
        assertThat(Cli.run("run", released.resolve("explored.scn"), "--json").json())
                .contains("\"ok\":false", "\"prematureFrees\":1");
    }

    @Test
    void itsClusterFileOpensWhole() throws IOException {
        ClusterConfig config = Cluster.readConfig(released.resolve("cluster.yaml"));
        assertThat(settingsOf(ClusterFile.write(config)))
                .containsAll(settingsOf(Files.readString(released.resolve("cluster.yaml"))));
    }

    @Test
    void aReaderOfItsRecordingCanReadTodays() throws IOException {
        Path today = folder.resolve("today.jsonl");
        Cli.run("run", released.resolve("saved.scn"), "--events", today);
        assertThat(Files.readAllLines(today).get(0)).contains("\"format\":\"backchain-events\"", "\"version\":1,");
        assertThat(fieldsByType(today)).containsAll(fieldsByType(released.resolve("saved.jsonl")));
    }

    private List<String> lines(String file) throws IOException {
        return Files.readAllLines(released.resolve(file));
    }

    /** Each value with its path, whatever the style of the YAML. */
    private static List<String> settingsOf(String yaml) {
        List<String> settings = new ArrayList<>();
        flatten("", new Load(LoadSettings.builder().build()).loadFromString(yaml), settings);
        return settings;
    }

    private static void flatten(String path, Object value, List<String> settings) {
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, inner) -> flatten(path + "/" + key, inner, settings));
        } else if (value instanceof List<?> list) {
            for (int i = 0; i < list.size(); i++) {
                flatten(path + "/" + i, list.get(i), settings);
            }
        } else {
            settings.add(path + "=" + value);
        }
    }

    private static Set<String> fieldsByType(Path recording) throws IOException {
        Set<String> fields = new HashSet<>();
        for (String event : Files.readAllLines(recording)) {
            String type = event.replaceFirst(".*?\"type\":\"([^\"]*)\".*", "$1");
            fieldsOf(event).forEach(field -> fields.add(type + " " + field));
        }
        return fields;
    }

    /** Such as {@code nodes[].id:number}. */
    private static Set<String> fieldsOf(String json) throws IOException {
        Set<String> fields = new HashSet<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                String kind = token.isNumeric() ? "number" : token.isBoolean() ? "boolean" : KINDS.get(token);
                if (kind != null) {
                    String path = parser.getParsingContext().pathAsPointer().toString();
                    fields.add(path.replaceAll("/\\d+", "[]").replace('/', '.').substring(1) + ":" + kind);
                }
            }
        }
        return fields;
    }
}
