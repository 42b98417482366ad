package dev.backchain.dsm.session;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.names.Names;
import dev.backchain.dsm.references.References;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.NameOperation.Bind;
import dev.backchain.protocol.operation.NameOperation.Lookup;
import dev.backchain.protocol.operation.NameOperation.Retire;
import dev.backchain.protocol.operation.NameOperation.Unbind;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationType;

/** Starts a client's operations on names. */
record NameOperations(Names names, References references, Backpressure backpressure, CollectorOperations collector) {
    void register(OperationDispatcher operations) {
        whenThereIsRoom(operations, Bind.TYPE, this::bind);
        whenThereIsRoom(
                operations,
                Unbind.TYPE,
                (session, tag, unbind) -> names.unbind(session.caller(tag), unbind.name(), unbind.stamp()));
        whenThereIsRoom(
                operations, Lookup.TYPE, (session, tag, lookup) -> names.lookup(session.caller(tag), lookup.name()));
        whenThereIsRoom(
                operations, NameOperation.ListNames.TYPE, (session, tag, list) -> names.list(session.caller(tag)));
        operations.always(Retire.TYPE, this::retire);
    }

    /** Each of these operations asks all nodes, so only so many may be under way. */
    private <O extends Operation> void whenThereIsRoom(
            OperationDispatcher operations, OperationType<O> type, OperationDispatcher.Handler<O> handler) {
        operations.on(type, (session, tag, operation) -> {
            Admission admission = backpressure.admitBehind(names.unblockedWeight());
            if (admission == Admission.STARTED) {
                handler.handle(session, tag, operation);
            }
            return admission;
        });
    }

    private void bind(Session session, long tag, Bind bind) {
        int ref = session.handles.get(bind.handle());
        if (references.isLost(ref)) {
            session.answer(tag, Status.LOST);
        } else if (!collector.admits(0, ref)) {
            session.answer(tag, Status.REFUSED);
        } else {
            names.bind(session.caller(tag), bind.name(), ref, bind.stamp());
        }
    }

    private void retire(Session session, long tag, Retire retire) {
        names.retire(retire.name(), retire.time());
        session.answer(tag, Status.OK);
    }
}
