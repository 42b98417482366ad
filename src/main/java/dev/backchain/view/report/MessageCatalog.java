package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.MessageNames;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Knows every message of a cluster with these algorithms, and says what is worth telling of a record. */
final class MessageCatalog {
    /**
     * One message, or one reference of a run.
     *
     * @param about the object that it names, or 0
     * @param pass the pass that it belongs to, by the id that its marking tables show, or 0
     */
    record Summary(String kind, long about, long pass) {}

    private final @Nullable MessageType<?>[] types = new MessageType<?>[MessageType.CODES];
    private final List<? extends MessageKind> collectorKinds;

    private final MessageNames names;

    MessageCatalog(ChosenPlans plans) {
        collectorKinds = plans.collector().messageKinds();
        names = new MessageNames(plans);
        MessageTypes.all().forEach(type -> types[type.code()] = type);
        for (MessageKind kind : collectorKinds) {
            if (kind instanceof MessageType<?> type) {
                types[type.code()] = type;
            }
        }
    }

    /** One summary for each message that the record counts for. */
    List<Summary> summarize(RecordReader record) {
        String name = name(record.kind());
        MessageType<?> type = types[record.kind()];
        if (type == null) {
            // A plug-in's record is bare words, of which the first is an id if its saying names an object.
            MessageKind kind = names.plugInKind(record.kind()).orElse(null);
            boolean namesObject = kind != null && kind.saying().contains("@") && record.count() > 0;
            return List.of(new Summary(name, namesObject ? record.word(0) : 0, 0));
        }
        try {
            return type.readAll(record).stream()
                    .map(message -> new Summary(name, message.about(), message.pass()))
                    .toList();
        } catch (ProtocolException e) {
            // A very long record is sent in parts, so a frame may hold only its start.
            return List.of(new Summary(name, 0, 0));
        }
    }

    String name(int code) {
        MessageType<?> type = types[code];
        return type != null ? type.name() : names.of(code);
    }

    /** Writes each message's saying under its family and name. A collector's own name hides one of ours. */
    void writeSayings(JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("sayings");
        json.writeObjectFieldStart("search");
        for (MessageKind kind : collectorKinds) {
            json.writeStringField(kind.name(), Json.clip(kind.saying()));
        }
        json.writeEndObject();
        writeSayings(json, "program", false);
        writeSayings(json, "references", true);
        json.writeEndObject();
    }

    private void writeSayings(JsonGenerator json, String family, boolean isOverhead) throws IOException {
        json.writeObjectFieldStart(family);
        for (MessageType<?> type : MessageTypes.all()) {
            if (type.family().isOverhead() == isOverhead) {
                json.writeStringField(type.name(), type.saying());
            }
        }
        for (MessageKind kind : isOverhead ? names.plans().references().messageKinds() : List.<MessageKind>of()) {
            json.writeStringField(kind.name(), Json.clip(kind.saying()));
        }
        json.writeEndObject();
    }
}
