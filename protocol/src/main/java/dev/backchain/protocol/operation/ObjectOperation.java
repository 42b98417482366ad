package dev.backchain.protocol.operation;

import static dev.backchain.protocol.operation.OperationFamily.BOOKKEEPING;
import static dev.backchain.protocol.operation.OperationFamily.HEAP;
import static dev.backchain.protocol.operation.OperationFamily.LOCAL;
import static dev.backchain.protocol.operation.OperationFamily.SEND;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import java.util.List;

/** The operations that make objects, that get and give up handles, and that ask whether an object is still there. */
@SuppressWarnings("ArrayRecordComponent") // Operations are never compared, and nobody changes their arrays.
public sealed interface ObjectOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(Allocate.TYPE, Acquire.TYPE, Send.TYPE, Drop.TYPE, Exists.TYPE, Watch.TYPE);
    }

    private static void checkItems(int items) {
        if (items > MAX_ITEMS) {
            throw new ProtocolException("a run has at most " + MAX_ITEMS + " operations, not " + items);
        }
    }

    /**
     * Allocates {@code count} objects of one size. {@code scalarBytes} is negative for an object of a trace that is smaller
     * than its slots are here.
     */
    record Allocate(int slots, int scalarBytes, int count) implements ObjectOperation {
        public static final OperationType<Allocate> TYPE = new OperationType<>(
                1, HEAP, in -> new Allocate(in.readInt(), (int) in.readLong(), in.remaining() > 0 ? in.readInt() : 1));

        public Allocate {
            checkItems(count);
        }

        public Allocate(int slots, int scalarBytes) {
            this(slots, scalarBytes, 1);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(slots).write(scalarBytes);
            if (count != 1) {
                out.write(count);
            }
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "allocate an object of " + slots + " slots and " + scalarBytes + " bytes";
        }

        @Override
        public int results() {
            return count;
        }
    }

    /** Gives an object's home a handle on it, by id alone. Only replays and the shell need that. */
    record Acquire(long id) implements ObjectOperation {
        public static final OperationType<Acquire> TYPE =
                new OperationType<>(2, LOCAL, in -> new Acquire(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "acquire " + object;
        }
    }

    /** Gives the life {@code to} a handle on each of these objects. That node sends the results. */
    record Send(int[] handles, int to) implements ObjectOperation {
        public static final OperationType<Send> TYPE = new OperationType<>(3, SEND, Send::read);

        public Send {
            checkItems(handles.length);
        }

        public Send(int handle, int to) {
            this(new int[] {handle}, to);
        }

        private static Send read(FieldReader in) {
            int first = in.readInt();
            int to = in.readInt();
            int[] handles = new int[1 + in.remaining()];
            handles[0] = first;
            for (int i = 1; i < handles.length; i++) {
                handles[i] = in.readInt();
            }
            return new Send(handles, to);
        }

        @Override
        public void write(FieldWriter out) {
            out.write(handles[0]).write(to).writeAll(handles, 1);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "send " + object + " to node " + Ids.node(to);
        }

        @Override
        public int answerer(int actor) {
            return to;
        }

        @Override
        public int handle() {
            return handles[0];
        }

        @Override
        public int results() {
            return handles.length;
        }
    }

    /** Gives handles up. With none, its result only shows that the node has come this far. */
    record Drop(int... handles) implements ObjectOperation {
        public static final OperationType<Drop> TYPE =
                new OperationType<>(6, BOOKKEEPING, in -> new Drop(in.readRemainingInts()));

        @Override
        public void write(FieldWriter out) {
            out.writeAll(handles);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "close its handles";
        }

        public Drop {
            checkItems(handles.length);
        }

        /** Whether this record gives up any handle. It is quicker than reading the record. */
        public static boolean dropsAny(RecordReader record) {
            return record.kind() == TYPE.code() && record.count() > 1;
        }

        @Override
        public int items() {
            return handles.length;
        }
    }

    /** The result is the object's {@link dev.backchain.protocol.Whereabouts}, as far as the node knows them. */
    record Exists(long id) implements ObjectOperation {
        public static final OperationType<Exists> TYPE =
                new OperationType<>(11, LOCAL, in -> new Exists(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "tell the fate of " + object;
        }
    }

    /** Like {@link Exists}, but the result comes only when the object is not there any more. */
    record Watch(long id) implements ObjectOperation {
        public static final OperationType<Watch> TYPE =
                new OperationType<>(20, BOOKKEEPING, in -> new Watch(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(id);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "report that " + object + " is freed";
        }
    }
}
