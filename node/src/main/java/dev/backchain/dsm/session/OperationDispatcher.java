package dev.backchain.dsm.session;

import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationType;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A table from the type of an operation to the code that starts it. */
final class OperationDispatcher {
    /** Starts an operation that may have to wait for its turn again. */
    interface Starter<O extends Operation> {
        Admission start(Session session, long tag, O operation);
    }

    /** Starts an operation that never has to. */
    interface Handler<O extends Operation> {
        void handle(Session session, long tag, O operation);
    }

    private @Nullable Starter<?>[] byCode = new Starter<?>[0];

    <O extends Operation> void on(OperationType<O> type, Starter<O> starter) {
        if (type.code() >= byCode.length) {
            byCode = Arrays.copyOf(byCode, type.code() + 1);
        }
        assert byCode[type.code()] == null : "two operations have the code " + type.code();
        byCode[type.code()] = starter;
    }

    <O extends Operation> void always(OperationType<O> type, Handler<O> handler) {
        on(type, (session, tag, operation) -> {
            handler.handle(session, tag, operation);
            return Admission.STARTED;
        });
    }

    @SuppressWarnings("unchecked") // A starter is entered only under the code of its own type.
    Admission start(Session session, TaggedOperation next) {
        Starter<?> starter =
                Objects.requireNonNull(byCode[next.operation().type().code()]);
        return ((Starter<Operation>) starter).start(session, next.tag(), next.operation());
    }
}
