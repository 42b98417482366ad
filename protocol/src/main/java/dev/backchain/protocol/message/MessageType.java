package dev.backchain.protocol.message;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** One kind of {@link Message}: its number on the wire, its family, how reports say it, and how it is read. */
public class MessageType<M extends Message> {
    /** Codes from here up to the collector's belong to the reference protocol in use. */
    public static final int FIRST_PROTOCOL_CODE = 48;

    /** Codes from here up belong to the collector in use. */
    public static final int FIRST_COLLECTOR_CODE = 64;

    /** A code takes one byte. */
    public static final int CODES = 256;

    private final int code;
    private final String name;
    private final MessageFamily family;
    private final String saying;
    private final Function<FieldReader, M> reader;
    private final boolean sharesRecords;

    public MessageType(int code, String name, MessageFamily family, String saying, Function<FieldReader, M> reader) {
        this(code, name, family, saying, reader, false);
    }

    private MessageType(
            int code,
            String name,
            MessageFamily family,
            String saying,
            Function<FieldReader, M> reader,
            boolean sharesRecords) {
        this.code = code;
        this.name = name;
        this.family = family;
        this.saying = saying;
        this.reader = reader;
        this.sharesRecords = sharesRecords;
    }

    /** The same type for messages that come by the thousand: those that follow each other share one record, a run. */
    public MessageType<M> inRuns() {
        return new MessageType<>(code, name, family, saying, reader, true);
    }

    /** The kind of its records. */
    public int code() {
        return code;
    }

    /** What reports and event files call it. Users' programs read those, so a released name stays. */
    public String name() {
        return name;
    }

    public MessageFamily family() {
        return family;
    }

    /** What it says, in a sentence. An {@code @} stands for the object that it is {@linkplain Message#about about}. */
    public String saying() {
        return saying;
    }

    /** See {@link #inRuns}. */
    public boolean sharesRecords() {
        return sharesRecords;
    }

    /** Hands on each message of a record of this type. A malformed one throws {@link ProtocolException}. */
    public void read(int from, RecordReader record, MessageDispatcher.Handler<? super M> handler) {
        FieldReader in = new FieldReader(record);
        do {
            handler.handle(from, reader.apply(in));
        } while (sharesRecords && in.remaining() > 0);
    }

    /** The messages of a record of this type, one for each that it counts for. */
    public List<Message> readAll(RecordReader record) {
        List<Message> messages = new ArrayList<>(1);
        read(0, record, (from, message) -> messages.addAll(message.split()));
        return messages;
    }

    @Override
    public String toString() {
        return name;
    }
}
