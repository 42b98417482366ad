package dev.backchain.protocol.message;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The types of all messages that are not a plug-in's own. */
public final class MessageTypes {
    private static final List<MessageType<?>> ALL = Stream.of(
                    AccessMessage.types(),
                    ReferenceMessage.types(),
                    NameMessage.types(),
                    UpkeepMessage.types(),
                    WeakMessage.types(),
                    MoveMessage.types())
            .flatMap(List::stream)
            .toList();
    private static final MessageFamily[] FAMILIES = new MessageFamily[MessageType.CODES];

    static {
        Arrays.fill(FAMILIES, MessageFamily.COLLECTOR);
        Arrays.fill(FAMILIES, 0, MessageType.FIRST_COLLECTOR_CODE, MessageFamily.REFERENCES);
        Arrays.fill(FAMILIES, 0, MessageType.FIRST_PROTOCOL_CODE, MessageFamily.PROGRAM);
        for (MessageType<?> type : ALL) {
            FAMILIES[type.code()] = type.family();
        }
    }

    private MessageTypes() {}

    public static List<MessageType<?>> all() {
        return ALL;
    }

    /** The family of any record, also of a plug-in's. */
    public static MessageFamily family(int code) {
        return FAMILIES[code];
    }
}
