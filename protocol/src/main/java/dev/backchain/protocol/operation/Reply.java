package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;

/** One record that a node sends to a client. */
public sealed interface Reply permits Notice, ResultRun {
    /** Throws {@link ProtocolException} for a record that is malformed or of an unknown kind. */
    static Reply read(RecordReader record) {
        FieldReader in = new FieldReader(record);
        return switch (record.kind()) {
            case Notice.Bytes.CODE -> Notice.Bytes.read(in);
            case Notice.Silent.CODE -> Notice.Silent.read(in);
            case Notice.DropsWanted.CODE -> Notice.DropsWanted.read(in);
            default -> ResultRun.read(Status.of(record.kind()), in);
        };
    }

    /** Appends it to a batch. */
    void writeTo(Records records);
}
