package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.MessageType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One record that a client sends: an operation, and the tag that its first result is to repeat. */
public record TaggedOperation(long tag, Operation operation) {
    /** The tag of an operation that wants no result. */
    public static final long NO_RESULT = 0;

    /** A class of its own, so that a client, which only writes operations, does not load every type. */
    private static final class Table {
        static final @Nullable OperationType<?>[] BY_CODE = new OperationType<?>[MessageType.CODES];

        static {
            for (OperationType<?> type : types()) {
                BY_CODE[type.code()] = type;
            }
        }
    }

    public static List<OperationType<?>> types() {
        List<OperationType<?>> types = new ArrayList<>(ObjectOperation.types());
        types.addAll(AccessOperation.types());
        types.addAll(NameOperation.types());
        types.addAll(NodeOperation.types());
        types.addAll(WeakOperation.types());
        types.addAll(MoveOperation.types());
        return types;
    }

    /** Throws {@link ProtocolException} for a record that is malformed or of an unknown kind. */
    public static TaggedOperation read(RecordReader record) {
        OperationType<?> type = Table.BY_CODE[record.kind()];
        if (type == null) {
            throw record.unknownKind();
        }
        FieldReader in = new FieldReader(record);
        return new TaggedOperation(in.readLong(), type.read(in));
    }

    /** Appends it to a batch, which it returns. */
    public Records writeTo(Records records) {
        operation.write(FieldWriter.begin(records, operation.type().code()).write(tag));
        return records;
    }
}
