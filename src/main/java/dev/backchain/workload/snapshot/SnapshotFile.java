package dev.backchain.workload.snapshot;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphLimits;
import dev.backchain.workload.input.TextBytes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The parts of a snapshot's JSON that describe the heap. Nodes and edges are flat arrays of numbers. The lists of fields
 * say how many numbers each takes and what they mean, which differs between versions of V8.
 */
final class SnapshotFile {
    private static final int MAX_NUMBERS = Integer.MAX_VALUE - 16;

    final List<String> nodeFields = new ArrayList<>();
    final List<String> nodeTypes = new ArrayList<>();
    final List<String> edgeFields = new ArrayList<>();
    final List<String> edgeTypes = new ArrayList<>();
    final IntArrayList nodes = new IntArrayList();
    final IntArrayList edges = new IntArrayList();
    final List<String> strings = new ArrayList<>();

    private final String file;
    private final JsonParser json;

    private SnapshotFile(String file, JsonParser json) {
        this.file = file;
        this.json = json;
    }

    static SnapshotFile read(TextInput input) {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(
                        StreamReadConstraints.builder().maxNestingDepth(2000).build())
                .build();
        try (JsonParser json = factory.createParser(new TextBytes(input))) {
            SnapshotFile snapshot = new SnapshotFile(input.name(), json);
            snapshot.readAll();
            return snapshot;
        } catch (IOException e) {
            throw new InputException(input.name() + ": cannot be read: " + e.getMessage());
        }
    }

    private void readAll() throws IOException {
        try {
            json.nextToken();
            readObject();
        } catch (JsonEOFException e) {
            throw error("is cut short");
        } catch (StreamConstraintsException e) {
            throw error("has a value that is too long or nested too deeply");
        } catch (JsonProcessingException e) {
            String cause = e.getOriginalMessage();
            throw error(cause.contains("end-of-input") ? "is cut short" : "is not valid JSON: " + cause);
        }
    }

    /** Reads the outermost object, {@code snapshot} or {@code meta}. No two of them use the same name. */
    private void readObject() throws IOException {
        expect(JsonToken.START_OBJECT, "an object");
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            json.nextToken();
            switch (name) {
                case "snapshot", "meta" -> readObject();
                case "node_count" -> GraphLimits.check(file, line(), json.getValueAsLong(), 0);
                case "edge_count" -> GraphLimits.check(file, line(), 0, json.getValueAsLong());
                case "node_fields" -> readStrings(nodeFields);
                case "edge_fields" -> readStrings(edgeFields);
                case "node_types" -> readTypes(nodeTypes);
                case "edge_types" -> readTypes(edgeTypes);
                case "nodes" -> readNumbers(nodes);
                case "edges" -> readNumbers(edges);
                case "strings" -> readStrings(strings);
                default -> json.skipChildren();
            }
        }
    }

    /** The one list among the fields' types holds the names of the kinds of nodes or edges. */
    private void readTypes(List<String> into) throws IOException {
        expect(JsonToken.START_ARRAY, "a list");
        while (json.nextToken() != JsonToken.END_ARRAY) {
            if (json.currentToken() == JsonToken.START_ARRAY && into.isEmpty()) {
                readStrings(into);
            } else {
                json.skipChildren();
            }
        }
    }

    /** The strings include the text of the program's own strings, and only names are needed, so long ones are cut. */
    private void readStrings(List<String> into) throws IOException {
        expect(JsonToken.START_ARRAY, "a list");
        while (json.nextToken() != JsonToken.END_ARRAY) {
            expect(JsonToken.VALUE_STRING, "a string");
            String text = json.getText();
            into.add(text.substring(0, Math.min(text.length(), Limits.MAX_NAME_CHARS)));
        }
    }

    /** A number that is too large for an int becomes the largest int, which is past any limit that applies to it. */
    private void readNumbers(IntArrayList into) throws IOException {
        expect(JsonToken.START_ARRAY, "a list");
        while (json.nextToken() != JsonToken.END_ARRAY) {
            expect(JsonToken.VALUE_NUMBER_INT, "a whole number");
            if (into.size() == MAX_NUMBERS) {
                throw error("has more numbers in one list than the limit of " + MAX_NUMBERS);
            }
            into.add(json.getNumberType() == JsonParser.NumberType.INT ? json.getIntValue() : Integer.MAX_VALUE);
        }
    }

    private void expect(JsonToken token, String what) {
        if (json.currentToken() != token) {
            throw error("should have " + what + " here");
        }
    }

    private long line() {
        JsonLocation location = json.currentLocation();
        return Math.max(1, location.getLineNr());
    }

    private InputException error(String cause) {
        return new InputException(file, line(), "the V8 heap snapshot " + cause);
    }
}
