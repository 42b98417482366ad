package dev.backchain.protocol.operation;

import static dev.backchain.protocol.operation.OperationFamily.READ;
import static dev.backchain.protocol.operation.OperationFamily.WRITE;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import java.util.List;

/** The operations that read or write an object, which may live on any node. */
@SuppressWarnings("ArrayRecordComponent") // Operations are never compared, and nobody changes their arrays.
public sealed interface AccessOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(
                Load.TYPE,
                Store.TYPE,
                Compare.TYPE,
                Add.TYPE,
                ReadBytes.TYPE,
                WriteBytes.TYPE,
                Size.TYPE,
                AwaitChange.TYPE,
                StopWaiting.TYPE);
    }

    /** What the value of a result with {@link Status#OUT_OF_RANGE} counts: "slot", "word" or "byte". */
    default String unit() {
        return "byte";
    }

    /** An operation on one slot or word. */
    sealed interface OnCell extends AccessOperation {
        Cell cell();

        @Override
        default String unit() {
            return cell().unit();
        }
    }

    private static int targetOf(Cell cell, long value) {
        if (cell.isSlot() && value >>> 31 != 0) {
            throw new ProtocolException("handle " + value + " is out of range");
        }
        return cell.isSlot() ? (int) value : 0;
    }

    /** The result is the word; or the id of the slot's target, with a new handle on it. */
    record Load(int handle, Cell cell) implements OnCell {
        public static final OperationType<Load> TYPE =
                new OperationType<>(4, READ, in -> new Load(in.readInt(), in.readCell()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(cell);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return (cell.isSlot() ? "get " : "read ") + cell + " of " + object;
        }
    }

    /** For a slot, {@code value} is a handle, or 0 for null. */
    record Store(int handle, Cell cell, long value) implements OnCell {
        public static final OperationType<Store> TYPE =
                new OperationType<>(5, WRITE, in -> new Store(in.readInt(), in.readCell(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(cell).write(value);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return (cell.isSlot() ? "set " : "write ") + cell + " of " + object;
        }

        @Override
        public int target() {
            return targetOf(cell, value);
        }
    }

    /** A {@link Store} if the cell holds the {@code expected} scalar or id. The result is what the cell held. */
    record Compare(int handle, Cell cell, long value, long expected) implements OnCell {
        public static final OperationType<Compare> TYPE = new OperationType<>(
                16, WRITE, in -> new Compare(in.readInt(), in.readCell(), in.readLong(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(cell).write(value).write(expected);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "compare and set " + cell + " of " + object;
        }

        @Override
        public int target() {
            return targetOf(cell, value);
        }
    }

    /** The result is what the word held before. */
    record Add(int handle, Cell cell, long delta) implements OnCell {
        public static final OperationType<Add> TYPE =
                new OperationType<>(17, WRITE, in -> new Add(in.readInt(), in.readCell(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(cell).write(delta);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "add to " + cell + " of " + object;
        }
    }

    /** A {@link Notice.Bytes} brings the bytes, just before the result. */
    record ReadBytes(int handle, int offset, int length) implements AccessOperation {
        public static final OperationType<ReadBytes> TYPE =
                new OperationType<>(18, READ, in -> new ReadBytes(in.readInt(), in.readInt(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(offset).write(length);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "read " + length + " bytes at offset " + offset + " of " + object;
        }

        @Override
        public int payloadBytes() {
            return length;
        }
    }

    record WriteBytes(int handle, int offset, byte[] bytes) implements AccessOperation {
        public static final OperationType<WriteBytes> TYPE = new OperationType<>(
                19, WRITE, in -> new WriteBytes(in.readInt(), in.readInt(), in.readBytes(in.readInt())));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(offset).write(bytes.length).writeBytes(bytes);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "write " + bytes.length + " bytes at offset " + offset + " of " + object;
        }

        @Override
        public int payloadBytes() {
            return bytes.length;
        }
    }

    /** Asks how large an object is. Both figures come in one result. */
    record Size(int handle) implements AccessOperation {
        public static final OperationType<Size> TYPE = new OperationType<>(22, READ, in -> new Size(in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "tell the size of " + object;
        }

        public static long result(int slots, int scalarBytes) {
            return (long) slots << Integer.SIZE | scalarBytes;
        }

        public static int slots(long result) {
            return (int) (result >>> Integer.SIZE);
        }

        public static int scalarBytes(long result) {
            return (int) result;
        }
    }

    /** The result is the word, and comes once that is not {@code from}. Meanwhile the operation keeps nothing alive. */
    record AwaitChange(int handle, Cell cell, long from) implements OnCell {
        public static final OperationType<AwaitChange> TYPE = new OperationType<>(
                23, READ, in -> new AwaitChange(in.readInt(), in.readCell().requireWord(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(cell).write(from);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "see " + cell + " of " + object + " change from " + from;
        }
    }

    /** Gives up the {@link AwaitChange} with this tag. It wants no result of its own. */
    record StopWaiting(long tag) implements AccessOperation {
        public static final OperationType<StopWaiting> TYPE =
                new OperationType<>(24, OperationFamily.BOOKKEEPING, in -> new StopWaiting(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(tag);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "stop waiting for a change";
        }
    }
}
