package dev.backchain.gc;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.message.MessageType;
import java.util.function.Function;

/** Internal. A kind of message of a built-in collector, with typed messages in place of bare words. */
public final class CollectorMessageType<M extends Message> extends MessageType<M> implements MessageKind {
    /** {@code ordinal} is its place in {@link CollectorPlan#messageKinds}. */
    public CollectorMessageType(int ordinal, String name, String saying, Function<FieldReader, M> reader) {
        super(FIRST_COLLECTOR_CODE + ordinal, name, MessageFamily.COLLECTOR, saying, reader);
    }

    @Override
    public int ordinal() {
        return code() - FIRST_COLLECTOR_CODE;
    }
}
