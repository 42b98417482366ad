package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Ids;
import java.util.List;

/** The operations that give objects another home. */
public sealed interface MoveOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(Move.TYPE, Home.TYPE, Drain.TYPE);
    }

    /** Makes the life {@code to} the object's home. */
    record Move(int handle, int to) implements MoveOperation {
        public static final OperationType<Move> TYPE =
                new OperationType<>(28, OperationFamily.MOVE, in -> new Move(in.readInt(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(handle).write(to);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "move " + object + " to node " + Ids.node(to);
        }
    }

    /** The result is the life that is the object's home now. */
    record Home(int handle) implements MoveOperation {
        public static final OperationType<Home> TYPE =
                new OperationType<>(29, OperationFamily.READ, in -> new Home(in.readInt()));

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
            return "tell the home of " + object;
        }
    }

    /**
     * One step of a drain, which moves up to about {@code count} objects to the life {@code to}. With 0 it only finds out
     * whether that life answers. The result counts the objects that are left, and the moves that have yet to end.
     */
    record Drain(int to, int count) implements MoveOperation {
        public static final OperationType<Drain> TYPE =
                new OperationType<>(30, OperationFamily.MOVE, in -> new Drain(in.readInt(), in.readInt()));

        @Override
        public void write(FieldWriter out) {
            out.write(to).write(count);
        }

        @Override
        public OperationType<?> type() {
            return TYPE;
        }

        @Override
        public String describe(String object, String quotedName) {
            return "be drained";
        }
    }
}
