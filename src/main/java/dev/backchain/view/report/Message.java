package dev.backchain.view.report;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.wire.RecordKind;
import dev.backchain.protocol.wire.SearchKind;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What is worth telling of one record in a frame, or of one reference of a run.
 *
 * @param about the object that it names, or 0
 * @param pass the pass that it belongs to, by the id that its marking tables show, or 0
 */
record Message(String kind, long about, long pass) {
    /** Kinds from 64 up mean what the collector in use says, and one that it has not named goes by its number. */
    static List<Message> allIn(RecordReader record, CollectorPlan collector) {
        MessageKind named = named(record.kind(), collector);
        if (named != null) {
            boolean namesObject = named.saying().contains("@") && record.count() > 0;
            return List.of(new Message(named.name(), namesObject ? record.word(0) : 0, 0));
        }
        String kind = kind(record.kind(), collector);
        int place = switch (kind) {
            case "TRANSFER",
                    "LOAD",
                    "STORE",
                    "COMPARE",
                    "ADD",
                    "READ_BYTES",
                    "WRITE_BYTES",
                    "BIND",
                    "SEARCH",
                    "LIVE",
                    "RISEN" -> 1;
            case "INVALIDATE", "INVALIDATED", "REGISTER", "REGISTERED", "ADOPT", "RELEASE" -> 0;
            case "INCREMENT", "DECREMENT", "REPAY", "RESTORE" -> 0;
            default -> -1;
        };
        boolean inPass = collector.searchesBackward() && record.kind() >= RecordKind.FIRST_COLLECTOR_KIND_VALUE;
        return IntStream.range(0, Runs.length(record))
                .mapToObj(index -> new Message(
                        kind,
                        place < 0 ? 0 : record.word(place + Runs.shift(record, index)),
                        inPass ? record.word(0) : 0))
                .toList();
    }

    static String kind(int number, CollectorPlan collector) {
        MessageKind named = named(number, collector);
        if (named != null) {
            return named.name();
        }
        int own = number - RecordKind.FIRST_COLLECTOR_KIND_VALUE;
        Enum<?> known = own < 0
                ? RecordKind.forNumber(number)
                : collector.searchesBackward() ? SearchKind.forNumber(number) : null;
        return known == null ? "COLLECTOR_" + own : known.name();
    }

    private static @Nullable MessageKind named(int number, CollectorPlan collector) {
        int own = number - RecordKind.FIRST_COLLECTOR_KIND_VALUE;
        List<? extends MessageKind> kinds = own < 0 ? List.of() : collector.messageKinds();
        return own >= 0 && own < kinds.size() ? kinds.get(own) : null;
    }
}
