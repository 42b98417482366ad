package dev.backchain.protocol;

import dev.backchain.protocol.wire.OperationKind;
import dev.backchain.protocol.wire.RecordKind;

/** Records that stand for many references at once. Each reference still counts as a message. */
public final class Runs {
    /** The most operations in one record of a client, so that a turn stays short. */
    public static final int MAX_LENGTH = 256;

    private Runs() {}

    /** Returns the length of a client's run, or throws {@link ProtocolException}. */
    public static int check(int length) {
        if (length > MAX_LENGTH) {
            throw new ProtocolException("a run has at most " + MAX_LENGTH + " operations, not " + length);
        }
        return length;
    }

    /** How many results a client's record asks for. Their tags count up from its first word. */
    public static int operations(RecordReader op) {
        return check(
                switch (op.kind()) {
                    case OperationKind.OP_ALLOCATE_VALUE -> op.count() > 3 ? op.number(3) : 1;
                    case OperationKind.OP_SEND_VALUE -> op.count() - 2;
                    default -> 1;
                });
    }

    /** How many messages a record between nodes stands for. */
    public static int length(RecordReader record) {
        return switch (record.kind()) {
            case RecordKind.TRANSFER_VALUE -> record.count() / 2 - 1;
            case RecordKind.ADOPT_VALUE -> record.count() / 2;
            case RecordKind.REGISTER_VALUE,
                    RecordKind.REGISTERED_VALUE,
                    RecordKind.UNPIN_VALUE,
                    RecordKind.RELEASE_VALUE -> record.count();
            default -> 1;
        };
    }

    /** By how many words the message with this index lies behind the first one of its record. */
    public static int shift(RecordReader record, int index) {
        return switch (record.kind()) {
            case RecordKind.TRANSFER_VALUE -> index == 0 ? 0 : 2 + 2 * index;
            case RecordKind.ADOPT_VALUE -> 2 * index;
            default -> index;
        };
    }
}
