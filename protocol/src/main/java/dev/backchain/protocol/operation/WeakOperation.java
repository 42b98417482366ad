package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldWriter;
import java.util.List;

/** The operations on weak references. Each brings a new handle, if it finds an object. */
public sealed interface WeakOperation extends Operation {
    static List<OperationType<?>> types() {
        return List.of(Weak.TYPE, Referent.TYPE);
    }

    /** The result is the object's weak reference, which is made if there is none. */
    record Weak(int handle) implements WeakOperation {
        public static final OperationType<Weak> TYPE =
                new OperationType<>(26, OperationFamily.READ, in -> new Weak(in.readInt()));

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
            return "get the weak reference to " + object;
        }
    }

    /** The result is what a weak reference refers to, or 0 once that has been found dead. */
    record Referent(int handle) implements WeakOperation {
        public static final OperationType<Referent> TYPE =
                new OperationType<>(27, OperationFamily.READ, in -> new Referent(in.readInt()));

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
            return "get the referent of " + object;
        }
    }
}
