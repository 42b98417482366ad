package dev.backchain.dsm.session;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.ObjectAccess;
import dev.backchain.dsm.access.Update;
import dev.backchain.dsm.references.References;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.AccessOperation.Add;
import dev.backchain.protocol.operation.AccessOperation.AwaitChange;
import dev.backchain.protocol.operation.AccessOperation.Compare;
import dev.backchain.protocol.operation.AccessOperation.Load;
import dev.backchain.protocol.operation.AccessOperation.ReadBytes;
import dev.backchain.protocol.operation.AccessOperation.Size;
import dev.backchain.protocol.operation.AccessOperation.StopWaiting;
import dev.backchain.protocol.operation.AccessOperation.Store;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.Operation;

/** Admits a client's loads and stores, and hands them to {@link ObjectAccess}. */
record AccessOperations(ObjectAccess access, Backpressure backpressure, CollectorOperations collector) {
    /** Starts an operation on a block. */
    interface OnBlock {
        void start(Caller caller, int ref);
    }

    void register(OperationDispatcher operations) {
        operations.on(Load.TYPE, this::load);
        operations.on(
                Store.TYPE,
                (session, tag, store) -> store(session, tag, store, new Update.Set(store.cell(), store.value())));
        operations.on(
                Compare.TYPE,
                (session, tag, compare) -> store(
                        session,
                        tag,
                        compare,
                        new Update.Compare(compare.cell(), compare.value(), compare.expected())));
        operations.on(
                Add.TYPE, (session, tag, add) -> store(session, tag, add, new Update.Add(add.cell(), add.delta())));
        operations.on(
                ReadBytes.TYPE,
                (session, tag, read) -> start(
                        session,
                        tag,
                        read,
                        (caller, ref) -> access.loadBytes(caller, ref, read.offset(), read.length())));
        operations.on(
                WriteBytes.TYPE,
                (session, tag, write) -> start(
                        session,
                        tag,
                        write,
                        (caller, ref) ->
                                access.storeBytes(caller, ref, new Update.Bytes(write.offset(), write.bytes()))));
        operations.on(Size.TYPE, (session, tag, size) -> start(session, tag, size, access::size));
        operations.on(MoveOperation.Home.TYPE, (session, tag, home) -> start(session, tag, home, access::answerHome));
        operations.always(AwaitChange.TYPE, this::awaitChange);
        operations.always(StopWaiting.TYPE, (session, tag, stop) -> session.changeWaits.stop(stop.tag()));
    }

    /** Starts an operation on the object of its handle, if there is room for it. */
    Admission start(Session session, long tag, Operation operation, OnBlock action) {
        int ref = session.handles.get(operation.handle());
        Admission admission = admit(session, tag, ref, 0);
        if (admission == Admission.STARTED) {
            action.start(session.caller(tag), ref);
        }
        return admission;
    }

    private Admission load(Session session, long tag, Load load) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(load.handle());
        if (!access.references().isLost(ref) && access.loadFromReplica(caller, ref, load.cell())) {
            return Admission.STARTED;
        }
        Admission admission = admit(session, tag, ref, 0);
        if (admission == Admission.STARTED) {
            access.load(caller, ref, load.cell());
        }
        return admission;
    }

    private Admission store(Session session, long tag, AccessOperation.OnCell store, Update update) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(store.handle());
        int target = store.target() == 0 ? 0 : session.handles.get(store.target());
        Admission admission = admit(session, tag, ref, target);
        if (admission != Admission.STARTED) {
            return admission;
        }
        boolean isLocal = !access.heap().isProxy(ref);
        if (isLocal && !access.contents().checkCell(caller, ref, store.cell())) {
            return Admission.REFUSED;
        }
        if (target != 0 && !collector.admits(ref, target)) {
            caller.answer(Status.REFUSED);
        } else {
            access.store(caller, ref, store.cell(), update, target);
        }
        return admission;
    }

    /** It takes no room in a window, since it may last for ever. */
    private void awaitChange(Session session, long tag, AwaitChange await) {
        int ref = session.handles.get(await.handle());
        if (session.changeWaits.size() >= NodeLimits.CHANGE_WAITS) {
            session.refuse(tag, Shortage.WAITING_OPERATIONS);
        } else {
            session.changeWaits.start(
                    tag, session.caller(tag), caller -> access.awaitChange(caller, ref, await.cell(), await.from()));
        }
    }

    private Admission admit(Session session, long tag, int ref, int target) {
        References references = access.references();
        if (references.isLost(ref) || (target != 0 && references.isLost(target))) {
            session.answer(tag, Status.LOST);
            return Admission.REFUSED;
        }
        if (references.gate().size() >= NodeLimits.UNANSWERED
                && references.gate().isClosed(ref)) {
            session.refuse(tag, Shortage.WAITING_OPERATIONS);
            return Admission.REFUSED;
        }
        return access.heap().isProxy(ref)
                ? backpressure.admit(session, tag, access.heap().home(ref), target)
                : backpressure.admitBehind(access.home().unblockedAccesses(ref));
    }
}
