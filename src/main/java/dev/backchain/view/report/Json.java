package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.text.Numbers;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/** What the writers of the pages' data have in common. */
final class Json {
    static final JsonFactory FACTORY = new JsonFactory();

    private static final int MAX_CHARACTERS = 1000;
    private static final int MAX_NAME_CHARACTERS = 80;

    interface Fields {
        void write(JsonGenerator json) throws IOException;
    }

    private Json() {}

    /**
     * Writes one object. Every {@code <} is escaped, so that no text can end the script element that holds the JSON.
     */
    static String object(Fields fields) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = FACTORY.createGenerator(text)) {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString().replace("<", "\\u003c");
    }

    static void strings(JsonGenerator json, String name, List<String> texts) throws IOException {
        json.writeArrayFieldStart(name);
        for (String text : texts) {
            json.writeString(text);
        }
        json.writeEndArray();
    }

    static void numbers(JsonGenerator json, String name, Iterable<? extends Number> numbers) throws IOException {
        json.writeArrayFieldStart(name);
        for (Number number : numbers) {
            json.writeNumber(number.longValue());
        }
        json.writeEndArray();
    }

    /** What to call each of these objects, if not by its id. */
    static void labels(JsonGenerator json, Iterable<Long> ids, LongFunction<String> labels) throws IOException {
        json.writeObjectFieldStart("labels");
        for (long id : ids) {
            String label = labels.apply(id);
            if (!label.equals(Ids.show(id))) {
                json.writeStringField(Ids.show(id), clipName(label));
            }
        }
        json.writeEndObject();
    }

    /** An array of rows, the header first. */
    static void table(JsonGenerator json, String name, Table table) throws IOException {
        json.writeArrayFieldStart(name);
        for (List<?> line : table.lines()) {
            json.writeStartArray();
            for (Object cell : line) {
                if (cell instanceof Number number && Double.isFinite(number.doubleValue())) {
                    json.writeNumber(number.toString());
                } else {
                    json.writeString(cell instanceof Number ? "" : clip(cell.toString()));
                }
            }
            json.writeEndArray();
        }
        json.writeEndArray();
    }

    static void settings(JsonGenerator json, ClusterConfig config) throws IOException {
        List<String> settings = new ArrayList<>(List.of(
                Numbers.count(config.size(), "node") + " on " + config.transport(),
                "collector " + config.collector(),
                "allocator "
                        + config.nodes().stream()
                                .map(NodeConfig::allocator)
                                .distinct()
                                .collect(Collectors.joining(", ")),
                "seed " + config.seed()));
        config.without().forEach(safeguard -> settings.add("without " + safeguard));
        strings(json, "settings", settings);
        json.writeNumberField("nodes", config.size());
        json.writeStringField("collector", config.collector());
        new MessageCatalog(ChosenPlans.of(config)).writeSayings(json);
    }

    static String clip(String text) {
        return clip(text, MAX_CHARACTERS);
    }

    static String clipName(String name) {
        return clip(name, MAX_NAME_CHARACTERS);
    }

    private static String clip(String text, int max) {
        if (text.length() <= max) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(max - 1)) ? max - 1 : max) + "…";
    }
}
