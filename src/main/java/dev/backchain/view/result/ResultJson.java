package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.check.Audit;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.workload.run.RunResult;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Map;

/** A result for programs. docs/reports.md lists the fields; scripts depend on them. */
public final class ResultJson {
    private ResultJson() {}

    public static void print(RunResult result, PrintWriter out) {
        try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
            json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).useDefaultPrettyPrinter();
            write(result, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.println();
    }

    public static void write(RunResult result, JsonGenerator json) throws IOException {
        Stats stats = result.stats();
        json.writeStartObject();
        json.writeBooleanField("ok", result.ok());
        json.writeObjectFieldStart("objects");
        json.writeNumberField("allocated", stats.allocated());
        json.writeNumberField("live", stats.live());
        json.writeNumberField("freed", stats.freed());
        json.writeNumberField("lost", stats.lost());
        json.writeEndObject();
        json.writeNumberField("liveBytes", stats.liveBytes());
        writeCheck(result, json);
        json.writeObjectFieldStart("messages");
        json.writeNumberField("mutator", stats.mutatorMessages());
        json.writeNumberField("collector", stats.collectorMessages());
        json.writeNumberField("frames", stats.frames());
        json.writeNumberField("bytes", stats.frameBytes());
        writeKinds(stats.messagesByKind(), stats.bytesByKind(), json);
        json.writeEndObject();
        writeCollector(result, json);
        json.writeObjectFieldStart("millis");
        json.writeNumberField("mutate", round(result.mutateMillis()));
        json.writeNumberField("reclaim", round(result.reclaimMillis()));
        json.writeEndObject();
        json.writeArrayFieldStart("nodes");
        for (NodeStats node : stats.nodes()) {
            writeNode(node, json);
        }
        json.writeEndArray();
        json.writeArrayFieldStart("failures");
        for (String failure : result.failures()) {
            json.writeString(failure);
        }
        json.writeEndArray();
        json.writeStringField("digest", result.digest().orElse(null));
        json.writeEndObject();
    }

    static void writeKinds(Map<String, Long> counts, Map<String, Long> bytes, JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("byKind");
        for (Map.Entry<String, Long> kind : counts.entrySet()) {
            json.writeObjectFieldStart(kind.getKey());
            json.writeNumberField("count", kind.getValue());
            json.writeNumberField("bytes", bytes.getOrDefault(kind.getKey(), 0L));
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writeCheck(RunResult result, JsonGenerator json) throws IOException {
        if (result.audit().isEmpty()) {
            json.writeNullField("check");
            return;
        }
        Audit audit = result.audit().get();
        json.writeObjectFieldStart("check");
        json.writeNumberField("prematureFrees", audit.prematureFrees());
        json.writeNumberField("garbageLeft", audit.garbageLeft());
        json.writeEndObject();
    }

    private static void writeCollector(RunResult result, JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("collector");
        json.writeNumberField("visited", result.stats().visited());
        if (result.dearestStep().isPresent()) {
            json.writeNumberField("dearestStep", result.dearestStep().getAsLong());
        }
        json.writeNumberField("passes", result.stats().passes());
        json.writeNumberField("invalidations", result.stats().invalidations());
        json.writeObjectFieldStart("pauseMicros");
        json.writeNumberField("p50", Math.round(result.pauseMicros(50)));
        json.writeNumberField("p99", Math.round(result.pauseMicros(99)));
        json.writeNumberField("max", Math.round(result.pauseMicros(100)));
        json.writeEndObject();
        json.writeEndObject();
    }

    private static void writeNode(NodeStats node, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeNumberField("id", node.id());
        json.writeStringField("state", ResultText.state(node));
        json.writeNumberField("liveObjects", node.liveObjects());
        json.writeNumberField("usedBytes", node.usedBytes());
        json.writeNumberField("peakBytes", node.peakBytes());
        json.writeNumberField("searchMessages", node.searchMessages());
        json.writeNumberField("bookkeeping", node.bookkeeping());
        json.writeNumberField("visited", node.visited());
        json.writeNumberField("messagesSent", node.messagesSent());
        json.writeNumberField("bytesSent", node.bytesSent());
        json.writeEndObject();
    }

    private static double round(double millis) {
        return Math.round(millis * 100) / 100.0;
    }
}
