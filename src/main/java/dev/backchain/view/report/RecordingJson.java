package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.runtime.client.Fault;
import dev.backchain.view.report.RecordedEvent.Letter;
import dev.backchain.view.report.RecordedEvent.Look;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;

/** Writes a film's moments for the page, which makes steps of them in history.js. */
final class RecordingJson {
    private static final int MOST_MESSAGES_IN_A_FRAME = 12;

    private final JsonGenerator json;
    private final Recording.Take take;
    private final SnapshotJson looks;
    private final Map<Integer, HeapPage> heaps = new HashMap<>();
    private final Map<Integer, Totals> totalsByLife = new HashMap<>();
    private final Map<Letter, Integer> frames = new HashMap<>();
    private final Set<Integer> excluded = new HashSet<>();
    private Totals totals = Totals.ZERO;
    private long objectsHidden;

    RecordingJson(JsonGenerator json, Recording.Take take) {
        this.json = json;
        this.take = take;
        this.looks = new SnapshotJson(json);
    }

    void write(LongFunction<String> labels) throws IOException {
        Json.numbers(json, "shown", take.shown());
        json.writeBooleanField("summarised", take.detailed() < take.moments().size());
        json.writeArrayFieldStart("moments");
        for (int i = 0; i < take.moments().size(); i++) {
            RecordedEvent moment = take.moments().get(i);
            if (isTold(moment.what())) {
                writeMoment(moment, i >= take.detailed());
            }
        }
        json.writeEndArray();
        json.writeObjectFieldStart("labels");
        for (long id : looks.named()) {
            String label = labels.apply(id);
            if (!label.equals(Ids.show(id))) {
                json.writeStringField(Ids.show(id), Json.clipName(label));
            }
        }
        json.writeEndObject();
    }

    /** In the simulator an excluded life runs on, unheard. */
    private boolean isTold(RecordedEvent.What what) {
        if (what instanceof RecordedEvent.Sent sent) {
            Letter letter = sent.letter();
            return isShown(letter.from())
                    && isShown(letter.to())
                    && !excluded.contains(letter.from())
                    && !excluded.contains(letter.to());
        }
        if (what instanceof RecordedEvent.Broken broken) {
            return broken.fault().kind() != Fault.Kind.EXCLUDE
                    || !excluded.contains(broken.fault().life());
        }
        return !(what instanceof Look look && excluded.contains(look.life()));
    }

    private boolean isShown(int life) {
        return take.shown().contains(Ids.node(life));
    }

    private void writeMoment(RecordedEvent moment, boolean sampled) throws IOException {
        json.writeStartObject();
        json.writeNumberField("micros", moment.nanos() / 1000);
        json.writeNumberField("line", moment.line());
        if (sampled) {
            json.writeBooleanField("sampled", true);
        }
        if (moment.what() instanceof Look look) {
            writeLook(look);
        } else if (moment.what() instanceof RecordedEvent.Sent sent) {
            writeSent(sent);
        } else if (moment.what() instanceof RecordedEvent.Broken broken) {
            writeFault(broken.fault());
        } else if (moment.what() instanceof RecordedEvent.Begun begun) {
            json.writeStringField("type", "statement");
            json.writeStringField("text", begun.text());
        } else {
            json.writeStringField("type", "end");
        }
        json.writeEndObject();
    }

    private void writeLook(Look look) throws IOException {
        json.writeStringField("type", "look");
        json.writeNumberField("node", Ids.node(look.life()));
        writeTotals(look.life(), Totals.of(look.counters()));
        if (look.dead() >= 0) {
            // Less the frees that the page knows of, since its samples of other nodes are older than this count.
            json.writeNumberField("garbage", Math.max(0, Math.min(look.dead() - totals.freed(), totals.objects())));
        }
        List<Integer> handled = look.handled().stream()
                .filter(frames::containsKey)
                .map(frames::get)
                .toList();
        if (!handled.isEmpty()) {
            Json.numbers(json, "handled", handled);
        }
        if (isShown(look.life())) {
            looks.write(look, heaps.getOrDefault(look.life(), HeapPage.getDefaultInstance()));
            heaps.put(look.life(), look.heap());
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
        frames.put(sent.letter(), frames.size());
        json.writeNumberField("node", Ids.node(sent.letter().from()));
        json.writeNumberField("to", Ids.node(sent.letter().to()));
        List<MessageCatalog.Summary> messages = sent.messages();
        json.writeNumberField("count", messages.size());
        json.writeArrayFieldStart("messages");
        for (int i = 0; i < messages.size(); i++) {
            MessageCatalog.Summary message = messages.get(i);
            // The chart of a pass shows all of its messages.
            if (i >= MOST_MESSAGES_IN_A_FRAME && message.pass() == 0) {
                continue;
            }
            json.writeStartArray();
            json.writeString(message.kind());
            json.writeString(message.about() == 0 ? "" : looks.id(message.about()));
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
                fault.peers().stream().filter(take.shown()::contains).toList());
        if (fault.kind() == Fault.Kind.EXCLUDE) {
            excluded.add(fault.life());
            writeTotals(
                    fault.life(),
                    totalsByLife.getOrDefault(fault.life(), Totals.ZERO).withoutObjects());
        }
    }
}
