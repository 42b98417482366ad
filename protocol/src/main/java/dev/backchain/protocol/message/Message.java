package dev.backchain.protocol.message;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** What one node says to another. */
public interface Message {
    MessageType<?> type();

    /** Writes its fields, in the order in which its type reads them. */
    void write(FieldWriter out);

    /** The id of the object that reports show it to be about, or 0. */
    default long about() {
        return 0;
    }

    /** The id of the collector's pass that it belongs to, or 0. */
    default long pass() {
        return 0;
    }

    /** How many messages it counts for. Several references that travel together count as one message each. */
    default int count() {
        return 1;
    }

    /** The {@link #count} messages that it stands for, as reports show them. */
    default List<? extends Message> split() {
        return List.of(this);
    }
}
