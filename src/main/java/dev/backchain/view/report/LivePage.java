package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.NodeStates;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** The page of a running cluster, and the state that it asks for. The page keeps the history; this keeps nothing. */
public final class LivePage {
    private final Controller controller;
    private final LongSupplier clock;

    public LivePage(Controller controller) {
        this.controller = controller;
        this.clock = ClusterClock.of(controller);
    }

    /** {@code attach} is the flag by which a command finds this cluster. */
    public String html(String attach) {
        ClusterConfig config = controller.resolvedConfig().config();
        return Page.LIVE.html(Json.object(json -> {
            json.writeStringField("title", "Running cluster");
            Json.settings(json, config);
            json.writeBooleanField("live", true);
            json.writeBooleanField("polled", true);
            json.writeStringField("shell", "backchain shell " + attach);
            json.writeStringField("run", "backchain run FILE.scn " + attach);
            Json.numbers(
                    json,
                    "shown",
                    IntStream.rangeClosed(1, Math.min(config.size(), Recording.SHOWN_NODES))
                            .boxed()
                            .toList());
            Json.strings(json, "script", List.of());
            json.writeObjectFieldStart("labels");
            json.writeEndObject();
        }));
    }

    /** Asks the nodes, and waits for them. */
    public String state() {
        Client client = controller.client();
        Map<Integer, RecordedEvent.Snapshot> snapshots = new HashMap<>();
        PollingRecorder.takeSnapshots(client, -1).forEach(snapshot -> snapshots.put(snapshot.life(), snapshot));
        Map<Integer, Report> links = client.queries().pollAll(Query.newBuilder().setProgress(false));
        return Json.object(json -> {
            json.writeNumberField("micros", clock.getAsLong() / 1000);
            json.writeArrayFieldStart("nodes");
            for (int node = 1; node <= client.nodeStates().nodes(); node++) {
                int life = client.nodeStates().life(node);
                json.writeStartObject();
                writeCondition(json, client.nodeStates(), life);
                RecordedEvent.Snapshot snapshot = snapshots.get(life);
                Report link = links.get(node);
                if (snapshot != null && link != null && client.nodeStates().isRunning(node)) {
                    writeSnapshot(json, snapshot, link);
                }
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }

    private static void writeCondition(JsonGenerator json, NodeStates nodeStates, int life) throws IOException {
        json.writeNumberField("node", Ids.node(life));
        json.writeNumberField("life", life);
        json.writeStringField(
                "condition",
                nodeStates.isExcluded(life)
                        ? "excluded"
                        : nodeStates.isRunning(Ids.node(life)) ? "running" : "crashed");
    }

    private static void writeSnapshot(JsonGenerator json, RecordedEvent.Snapshot snapshot, Report link)
            throws IOException {
        Json.numbers(json, "blocked", link.getProgress().getBlockedList());
        Json.numbers(json, "totals", Totals.of(snapshot.counters()).toList());
        if (Ids.node(snapshot.life()) <= Recording.SHOWN_NODES) {
            new SnapshotJson(json).write(snapshot, HeapPage.getDefaultInstance());
        }
    }
}
