package dev.backchain.protocol.operation;

import static dev.backchain.protocol.operation.OperationFamily.BOOKKEEPING;
import static dev.backchain.protocol.operation.OperationFamily.HEAP;
import static dev.backchain.protocol.operation.OperationFamily.LOCAL;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** The operations on a node's heap as a whole, and on its collector. */
public sealed interface NodeOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(Compact.TYPE, Search.TYPE, Enter.TYPE, Leave.TYPE, DropsSent.TYPE);
    }

    record Compact() implements NodeOperation {
        public static final OperationType<Compact> TYPE = new OperationType<>(10, HEAP, in -> new Compact());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "compact its heap";
        }
    }

    /** Searches backward from one object of this node, and records the steps. */
    record Search(long id) implements NodeOperation {
        public static final OperationType<Search> TYPE =
                new OperationType<>(12, LOCAL, in -> new Search(in.readLong()));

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
            return "search from " + object;
        }
    }

    record Enter() implements NodeOperation {
        public static final OperationType<Enter> TYPE = new OperationType<>(13, LOCAL, in -> new Enter());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "enter a call level";
        }
    }

    record Leave() implements NodeOperation {
        public static final OperationType<Leave> TYPE = new OperationType<>(14, LOCAL, in -> new Leave());

        @Override
        public void write(FieldWriter out) {}

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "leave its call level";
        }
    }

    /** Answers the {@link Notice.DropsWanted} with this number, and wants no result. */
    record DropsSent(long number) implements NodeOperation {
        public static final OperationType<DropsSent> TYPE =
                new OperationType<>(21, BOOKKEEPING, in -> new DropsSent(in.readLong()));

        @Override
        public void write(FieldWriter out) {
            out.write(number);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "carry out its closes";
        }
    }
}
