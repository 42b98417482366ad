package dev.backchain.runtime.host;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import java.util.List;

/** The name of each kind of message, in a cluster with one collector. */
public record MessageNames(CollectorPlan collector) {
    /** A kind that the collector has not named goes by its number. */
    public String of(int code) {
        for (MessageType<?> type : MessageTypes.all()) {
            if (type.code() == code) {
                return type.name();
            }
        }
        int ordinal = code - MessageType.FIRST_COLLECTOR_CODE;
        List<? extends MessageKind> own = collector.messageKinds();
        return ordinal >= 0 && ordinal < own.size() ? own.get(ordinal).name() : "COLLECTOR_" + ordinal;
    }
}
