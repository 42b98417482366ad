package dev.backchain.runtime.host;

import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import java.util.List;
import java.util.Optional;

/** The name of each kind of message, in a cluster with these algorithms. */
public record MessageNames(ChosenPlans plans) {
    /** A kind that the collector has not named goes by its number. */
    public String of(int code) {
        for (MessageType<?> type : MessageTypes.all()) {
            if (type.code() == code) {
                return type.name();
            }
        }
        return plugInKind(code).map(MessageKind::name).orElse("COLLECTOR_" + (code - MessageType.FIRST_COLLECTOR_CODE));
    }

    /** The kind with this code, if the collector or the reference protocol has named it. */
    public Optional<MessageKind> plugInKind(int code) {
        boolean isCollectors = code >= MessageType.FIRST_COLLECTOR_CODE;
        List<? extends MessageKind> kinds = isCollectors
                ? plans.collector().messageKinds()
                : plans.references().messageKinds();
        int ordinal = code - (isCollectors ? MessageType.FIRST_COLLECTOR_CODE : MessageType.FIRST_PROTOCOL_CODE);
        return ordinal >= 0 && ordinal < kinds.size() ? Optional.of(kinds.get(ordinal)) : Optional.empty();
    }
}
