package dev.backchain.protocol.message;

import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A table from the kind of a record to the code that handles it. Each class enters the messages that are its own. */
public final class MessageDispatcher {
    /** Handles one message from the life {@code from}. */
    public interface Handler<M extends Message> {
        void handle(int from, M message);
    }

    private record Entry<M extends Message>(MessageType<M> type, Handler<? super M> handler) {
        void dispatch(int from, RecordReader record) {
            type.read(from, record, handler);
        }
    }

    private @Nullable Entry<?>[] byCode = new Entry<?>[0];

    public <M extends Message> void on(MessageType<M> type, Handler<? super M> handler) {
        if (handles(type.code())) {
            throw new IllegalStateException("code " + type.code() + " of " + type + " already has a handler");
        }
        if (type.code() >= byCode.length) {
            byCode = Arrays.copyOf(byCode, type.code() + 1);
        }
        byCode[type.code()] = new Entry<>(type, handler);
    }

    public boolean handles(int code) {
        return find(code) != null;
    }

    /** Throws {@link ProtocolException} for a record that is malformed, or that nothing here handles. */
    public void dispatch(int from, RecordReader record) {
        Entry<?> entry = find(record.kind());
        if (entry == null) {
            throw record.unknownKind();
        }
        entry.dispatch(from, record);
    }

    private @Nullable Entry<?> find(int code) {
        return code < byCode.length ? byCode[code] : null;
    }
}
