package dev.backchain.view.report;

import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.wire.MarkKind;
import dev.backchain.protocol.wire.RecordKind;
import dev.backchain.protocol.wire.SearchKind;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What is worth telling of one record in a frame, or of one reference of a run.
 *
 * @param about the object that it names, or 0
 * @param pass the pass that it belongs to, by the id that its marking tables show, or 0
 */
record Message(String kind, long about, long pass) {
    /** Kinds from 64 up mean what the collector in use says, so those of a user's own go by their numbers. */
    static List<Message> allIn(RecordReader record, String collector) {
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
                    "RISEN",
                    "MARK" -> 1;
            case "INVALIDATE", "INVALIDATED", "REGISTER", "REGISTERED", "ADOPT", "RELEASE" -> 0;
            default -> -1;
        };
        boolean inPass = collector.equals("backlink") && record.kind() >= RecordKind.FIRST_COLLECTOR_KIND_VALUE;
        return IntStream.range(0, Runs.length(record))
                .mapToObj(index -> new Message(
                        kind,
                        place < 0 ? 0 : record.word(place + Runs.shift(record, index)),
                        inPass ? record.word(0) : 0))
                .toList();
    }

    static String kind(int number, String collector) {
        int own = number - RecordKind.FIRST_COLLECTOR_KIND_VALUE;
        Enum<?> known = own < 0
                ? RecordKind.forNumber(number)
                : switch (collector) {
                    case "backlink" -> SearchKind.forNumber(number);
                    case "mark-sweep" -> MarkKind.forNumber(number);
                    default -> null;
                };
        return known == null ? "COLLECTOR_" + own : known.name();
    }
}
