package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Prints one JSON object: the result itself, or several of them under {@code results}. */
public final class JsonResults {
    private JsonResults() {}

    /** Writes the fields of one result. */
    public interface Fields<T> {
        void write(JsonGenerator json, T result) throws IOException;
    }

    public static <T> void print(List<T> results, PrintWriter out, Fields<T> fields) {
        try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
            json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).useDefaultPrettyPrinter();
            if (results.size() > 1) {
                json.writeStartObject();
                json.writeArrayFieldStart("results");
            }
            for (T result : results) {
                json.writeStartObject();
                fields.write(json, result);
                json.writeEndObject();
            }
            if (results.size() > 1) {
                json.writeEndArray();
                json.writeEndObject();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.println();
    }
}
