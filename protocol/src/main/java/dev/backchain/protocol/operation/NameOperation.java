package dev.backchain.protocol.operation;

import static dev.backchain.protocol.operation.OperationFamily.BOOKKEEPING;
import static dev.backchain.protocol.operation.OperationFamily.NAME;

import dev.backchain.protocol.FieldWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The operations on names. A {@code stamp} comes from the client's clock. It orders writes that no node can order, because
 * they happen on two sides of a partition.
 */
public sealed interface NameOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(Bind.TYPE, Unbind.TYPE, Lookup.TYPE, ListNames.TYPE, Retire.TYPE);
    }

    record Bind(int handle, String name, long stamp) implements NameOperation {
        public static final OperationType<Bind> TYPE =
                new OperationType<>(7, NAME, in -> new Bind(in.readInt(), in.readText(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(name).write(stamp);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "bind " + quotedName + " to " + object;
        }
    }

    record Unbind(String name, long stamp) implements NameOperation {
        public static final OperationType<Unbind> TYPE =
                new OperationType<>(8, NAME, in -> new Unbind(in.readText(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(name).write(stamp);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "unbind " + quotedName;
        }
    }

    record Lookup(String name) implements NameOperation {
        public static final OperationType<Lookup> TYPE = new OperationType<>(9, NAME, in -> new Lookup(in.readText()));

        @Override
        public void write(FieldWriter out) {
            out.write(name);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "look up " + quotedName;
        }
    }

    /** Asks which names are bound. They come as {@link Notice.Bytes}, just before the result. */
    record ListNames() implements NameOperation {
        public static final OperationType<ListNames> TYPE = new OperationType<>(25, NAME, in -> new ListNames());

        /** Sorts the names. Each is written as its length and its chars, which keeps even an unpaired surrogate. */
        public static byte[] encode(Collection<String> names) {
            ByteBuffer bytes = ByteBuffer.allocate(names.stream()
                    .mapToInt(name -> Integer.BYTES + Character.BYTES * name.length())
                    .sum());
            names.stream().sorted().forEach(name -> {
                bytes.putInt(name.length());
                name.chars().forEach(each -> bytes.putChar((char) each));
            });
            return bytes.array();
        }

        public static List<String> decode(byte[] encoded) {
            List<String> names = new ArrayList<>();
            for (ByteBuffer bytes = ByteBuffer.wrap(encoded); bytes.hasRemaining(); ) {
                int length = bytes.getInt();
                names.add(bytes.asCharBuffer().limit(length).toString());
                bytes.position(bytes.position() + Character.BYTES * length);
            }
            return List.copyOf(names);
        }

        @Override
        public void write(FieldWriter out) {}

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "list the names";
        }
    }

    /** Tells a node that the name was bound or unbound at this time, so that any older binding must go. */
    record Retire(String name, long time) implements NameOperation {
        public static final OperationType<Retire> TYPE =
                new OperationType<>(15, BOOKKEEPING, in -> new Retire(in.readText(), in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(name).write(time);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "forget the older bindings of " + quotedName;
        }

        /** No program waits for it, so it takes no more room than any other operation. */
        @Override
        public int payloadBytes() {
            return 0;
        }
    }
}
