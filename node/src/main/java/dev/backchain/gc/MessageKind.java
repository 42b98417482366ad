package dev.backchain.gc;

import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.message.MessageType;
import java.util.List;

/**
 * One kind of record that a collector or a reference protocol sends. Implement it with an enum, and list the constants in the
 * plan's {@code messageKinds}: reports and recordings then show each record by name.
 */
public interface MessageKind {
    /** What reports call it. */
    String name();

    /** Its place in the plan's list. */
    int ordinal();

    /** What it says, in a sentence. An {@code @} stands for the object whose id is the record's first word. */
    String saying();

    /** The kind of a record that has arrived. One that is none of these is refused, like any malformed record. */
    static <K extends MessageKind> K of(RecordReader record, List<K> kinds) {
        boolean isCollectors = record.kind() >= CollectorContext.FIRST_KIND;
        int ordinal = record.kind() - (isCollectors ? CollectorContext.FIRST_KIND : MessageType.FIRST_PROTOCOL_CODE);
        if (ordinal < 0 || ordinal >= kinds.size()) {
            throw record.unknownKind();
        }
        return kinds.get(ordinal);
    }
}
