package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.check.Finding;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.runtime.client.Fault;
import dev.backchain.view.report.RecordedEvent.FrameId;
import dev.backchain.view.report.RecordedEvent.Snapshot;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;

/** Writes a recording's events as JSON for the page, where history.js turns them into steps. */
final class RecordingJson {
    private static final int MAX_MESSAGES_IN_A_FRAME = 12;

    private final JsonGenerator json;
    private final Recording.Contents contents;
    private final LongFunction<String> labels;
    private final SnapshotJson snapshots;
    private final Map<Integer, HeapPage> heaps = new HashMap<>();
    private final Map<Integer, Totals> totalsByLife = new HashMap<>();
    private final Map<FrameId, Integer> frames = new HashMap<>();
    private final Set<Integer> excluded = new HashSet<>();
    private Totals totals = Totals.ZERO;
    private long objectsHidden;

    RecordingJson(JsonGenerator json, Recording.Contents contents, LongFunction<String> labels) {
        this.json = json;
        this.contents = contents;
        this.labels = labels;
        this.snapshots = new SnapshotJson(json);
    }

    void write() throws IOException {
        Json.numbers(json, "shown", contents.shown());
        json.writeBooleanField(
                "summarised", contents.detailed() < contents.events().size());
        json.writeArrayFieldStart("moments");
        for (int i = 0; i < contents.events().size(); i++) {
            RecordedEvent event = contents.events().get(i);
            if (isVisible(event.detail())) {
                writeEvent(event, i >= contents.detailed());
            }
        }
        json.writeEndArray();
        Json.labels(json, snapshots.named(), labels);
    }

    /** In the simulator an excluded life keeps running, but the others ignore it, and so does the page. */
    private boolean isVisible(RecordedEvent.Detail detail) {
        if (detail instanceof RecordedEvent.Sent sent) {
            FrameId frame = sent.frame();
            return isShown(frame.from())
                    && isShown(frame.to())
                    && !excluded.contains(frame.from())
                    && !excluded.contains(frame.to());
        }
        if (detail instanceof RecordedEvent.FaultInjected injected) {
            return injected.fault().kind() != Fault.Kind.EXCLUDE
                    || !excluded.contains(injected.fault().life());
        }
        return !(detail instanceof Snapshot snapshot && excluded.contains(snapshot.life()));
    }

    private boolean isShown(int life) {
        return contents.shown().contains(Ids.node(life));
    }

    private void writeEvent(RecordedEvent event, boolean sampled) throws IOException {
        json.writeStartObject();
        json.writeNumberField("micros", event.nanos() / 1000);
        json.writeNumberField("line", event.line());
        if (sampled) {
            json.writeBooleanField("sampled", true);
        }
        if (event.detail() instanceof Snapshot snapshot) {
            writeSnapshot(snapshot);
        } else if (event.detail() instanceof RecordedEvent.Sent sent) {
            writeSent(sent);
        } else if (event.detail() instanceof RecordedEvent.FaultInjected injected) {
            writeFault(injected.fault());
        } else if (event.detail() instanceof RecordedEvent.StatementStarted started) {
            json.writeStringField("type", "statement");
            json.writeStringField("text", started.text());
        } else if (event.detail() instanceof RecordedEvent.Found found) {
            writeFinding(found.finding());
        } else if (event.detail() instanceof RecordedEvent.StatementFailed failed) {
            json.writeStringField("type", "failure");
            json.writeStringField("text", failed.text());
        } else {
            json.writeStringField("type", "end");
        }
        json.writeEndObject();
    }

    private void writeFinding(Finding finding) throws IOException {
        json.writeStringField("type", "failure");
        json.writeStringField("text", Json.clip(finding.describe(labels)));
        json.writeStringField("kind", finding.kind().name());
        Json.strings(json, "objects", finding.ids().stream().map(snapshots::id).toList());
    }

    private void writeSnapshot(Snapshot snapshot) throws IOException {
        json.writeStringField("type", "look");
        json.writeNumberField("node", Ids.node(snapshot.life()));
        writeTotals(snapshot.life(), Totals.of(snapshot.counters()));
        if (snapshot.dead() >= 0) {
            // Subtract only the frees that the page knows of, because its samples of other nodes are older than this
            // count.
            json.writeNumberField("garbage", Math.max(0, Math.min(snapshot.dead() - totals.freed(), totals.objects())));
        }
        List<Integer> handled = snapshot.handled().stream()
                .filter(frames::containsKey)
                .map(frames::get)
                .toList();
        if (!handled.isEmpty()) {
            Json.numbers(json, "handled", handled);
        }
        if (isShown(snapshot.life())) {
            snapshots.write(snapshot, heaps.getOrDefault(snapshot.life(), HeapPage.getDefaultInstance()));
            heaps.put(snapshot.life(), snapshot.heap());
        }
    }

    private void writeTotals(int life, Totals now) throws IOException {
        Totals before = totalsByLife.getOrDefault(life, Totals.ZERO);
        totalsByLife.put(life, now);
        totals = totals.replace(before, now);
        objectsHidden += isShown(life) ? 0 : now.objects() - before.objects();
        Json.numbers(json, "totals", totals.toList());
        if (objectsHidden > 0) {
            json.writeNumberField("elsewhere", objectsHidden);
        }
    }

    private void writeSent(RecordedEvent.Sent sent) throws IOException {
        json.writeStringField("type", "sent");
        json.writeNumberField("frame", frames.size());
        frames.put(sent.frame(), frames.size());
        json.writeNumberField("node", Ids.node(sent.frame().from()));
        json.writeNumberField("to", Ids.node(sent.frame().to()));
        List<MessageCatalog.Summary> messages = sent.messages();
        json.writeNumberField("count", messages.size());
        json.writeArrayFieldStart("messages");
        for (int i = 0; i < messages.size(); i++) {
            MessageCatalog.Summary message = messages.get(i);
            // The chart of a pass shows all of its messages.
            if (i >= MAX_MESSAGES_IN_A_FRAME && message.pass() == 0) {
                continue;
            }
            json.writeStartArray();
            json.writeString(message.kind());
            json.writeString(message.about() == 0 ? "" : snapshots.id(message.about()));
            json.writeString(message.pass() == 0 ? "" : SnapshotJson.pass(message.pass()));
            json.writeEndArray();
        }
        json.writeEndArray();
    }

    private void writeFault(Fault fault) throws IOException {
        json.writeStringField("type", "fault");
        json.writeStringField("fault", fault.kind().word());
        json.writeNumberField("node", Ids.node(fault.life()));
        Json.numbers(
                json,
                "peers",
                fault.peers().stream().filter(contents.shown()::contains).toList());
        if (fault.kind() == Fault.Kind.EXCLUDE) {
            excluded.add(fault.life());
            writeTotals(
                    fault.life(),
                    totalsByLife.getOrDefault(fault.life(), Totals.ZERO).withoutObjects());
        }
    }
}
