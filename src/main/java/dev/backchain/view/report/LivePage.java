package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.NodeStates;
import dev.backchain.view.report.RecordedEvent.Snapshot;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The page of a running cluster, and the state that it asks for. The page keeps the history. This keeps each node's last
 * answer, so that a page which has just been loaded can also draw a node that no longer answers.
 */
public final class LivePage {
    private final Controller controller;
    private final LongSupplier clock;
    private final LiveLabels labels;
    private final Map<Integer, Snapshot> lastSnapshots = new HashMap<>();
    private final Map<Integer, Totals> totalsByLife = new HashMap<>();
    private final MessageCounts messageCounts = new MessageCounts();

    /** {@code labelsFile} is where clients leave their labels, as {@link LiveLabels} describes; null if nowhere. */
    public LivePage(Controller controller, @Nullable Path labelsFile) {
        this.controller = controller;
        this.clock = ClusterClock.of(controller);
        this.labels = new LiveLabels(labelsFile);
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

    /** Asks the nodes, and waits for them. One call at a time, so that no answer is older than the one before. */
    public synchronized String state() {
        Client client = controller.client();
        List<Snapshot> fresh = PollingRecorder.takeSnapshots(client, -1);
        fresh.forEach(this::remember);
        Int2ObjectMap<Report> answers = client.queries()
                .poll(
                        Query.newBuilder().setProgress(false),
                        Controller.PATIENCE_NANOS,
                        fresh.stream().mapToInt(each -> Ids.node(each.life())).toArray());
        labels.refresh();
        return Json.object(json -> {
            SnapshotJson snapshots = new SnapshotJson(json);
            json.writeNumberField("micros", clock.getAsLong() / 1000);
            json.writeArrayFieldStart("nodes");
            for (int node = 1; node <= client.nodeStates().nodes(); node++) {
                Report answer = answers.get(node);
                writeNode(
                        json, snapshots, client.nodeStates().life(node), answer == null ? null : answer.getProgress());
            }
            json.writeEndArray();
            Json.labels(json, snapshots.named(), labels::label);
        });
    }

    private void remember(Snapshot snapshot) {
        int life = snapshot.life();
        lastSnapshots.put(Ids.node(life), snapshot);
        totalsByLife.put(life, Totals.of(messageCounts.sinceStart(life, snapshot.counters())));
    }

    /** {@code progress} is null if the node has not answered. */
    private void writeNode(JsonGenerator json, SnapshotJson snapshots, int life, @Nullable Progress progress)
            throws IOException {
        int node = Ids.node(life);
        NodeStates states = controller.client().nodeStates();
        json.writeStartObject();
        json.writeNumberField("node", node);
        json.writeNumberField("life", life);
        json.writeStringField("condition", condition(states, life, progress));
        Json.numbers(json, "totals", totalsOfAllLives(states, life).toList());
        if (progress != null && states.isRunning(node)) {
            Json.numbers(json, "blocked", progress.getBlockedList());
            json.writeBooleanField("gcOff", progress.getGcOff());
        }
        Snapshot last = lastSnapshots.get(node);
        if (last != null && last.life() == life && !states.isExcluded(life) && node <= Recording.SHOWN_NODES) {
            snapshots.write(last, HeapPage.getDefaultInstance());
        }
        json.writeEndObject();
    }

    private static String condition(NodeStates states, int life, @Nullable Progress progress) {
        if (states.isExcluded(life)) {
            return "excluded";
        }
        if (!states.isRunning(Ids.node(life))) {
            return "crashed";
        }
        return progress == null ? "silent" : progress.getPaused() ? "paused" : "running";
    }

    /** What a node's earlier lives have freed and sent still counts. Their objects do not. */
    private Totals totalsOfAllLives(NodeStates states, int life) {
        Totals sum = Totals.ZERO;
        for (Map.Entry<Integer, Totals> entry : totalsByLife.entrySet()) {
            if (Ids.node(entry.getKey()) == Ids.node(life)) {
                sum = sum.plus(
                        states.isExcluded(entry.getKey()) ? entry.getValue().withoutObjects() : entry.getValue());
            }
        }
        return sum;
    }
}
