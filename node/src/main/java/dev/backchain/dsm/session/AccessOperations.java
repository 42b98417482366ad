package dev.backchain.dsm.session;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.HomeAccess;
import dev.backchain.dsm.access.ObjectContents;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.access.Update;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage;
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

/** Starts a client's loads and stores: here if this node is the object's home, and otherwise by a request to that. */
record AccessOperations(
        Heap heap,
        References references,
        ObjectContents contents,
        HomeAccess home,
        RemoteAccess remote,
        Backpressure backpressure,
        CollectorOperations collector) {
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
        operations.on(ReadBytes.TYPE, this::readBytes);
        operations.on(WriteBytes.TYPE, this::writeBytes);
        operations.on(Size.TYPE, this::size);
        operations.always(AwaitChange.TYPE, this::awaitChange);
        operations.always(StopWaiting.TYPE, (session, tag, stop) -> session.changeWaits.stop(stop.tag()));
    }

    private Admission load(Session session, long tag, Load load) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(load.handle());
        if (!checkNotLost(caller, ref) || !checkCell(caller, ref, load.cell())) {
            return Admission.REFUSED;
        }
        if (heap.isProxy(ref) && remote.loadFromReplica(caller, ref, load.cell())) {
            return Admission.STARTED;
        }
        Admission admission = admit(session, tag, ref, 0);
        if (admission == Admission.STARTED && heap.isProxy(ref)) {
            remote.load(caller, ref, load.cell());
        } else if (admission == Admission.STARTED) {
            home.load(caller, ref, load.cell());
        }
        return admission;
    }

    private Admission store(Session session, long tag, AccessOperation.OnCell store, Update update) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(store.handle());
        int target = store.target() == 0 ? 0 : session.handles.get(store.target());
        if ((target != 0 && !checkNotLost(caller, target))
                || !checkNotLost(caller, ref)
                || !checkCell(caller, ref, store.cell())) {
            return Admission.REFUSED;
        }
        Admission admission = admit(session, tag, ref, target);
        if (admission != Admission.STARTED) {
            return admission;
        }
        if (target != 0 && !collector.admits(ref, target)) {
            caller.answer(Status.REFUSED);
        } else if (heap.isProxy(ref)) {
            remote.store(caller, ref, update, target);
        } else {
            home.store(caller, ref, update, target);
        }
        return admission;
    }

    private Admission readBytes(Session session, long tag, ReadBytes read) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(read.handle());
        Admission admission = checkNotLost(caller, ref) ? admit(session, tag, ref, 0) : Admission.REFUSED;
        if (admission != Admission.STARTED) {
            return admission;
        }
        if (heap.isProxy(ref)) {
            remote.loadBytes(caller, ref, read.offset(), read.length());
        } else if (contents.checkBytes(caller, ref, read.offset(), read.length())) {
            home.loadBytes(caller, ref, read.offset(), read.length());
        }
        return admission;
    }

    private Admission writeBytes(Session session, long tag, WriteBytes write) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(write.handle());
        Admission admission = checkNotLost(caller, ref) ? admit(session, tag, ref, 0) : Admission.REFUSED;
        if (admission != Admission.STARTED) {
            return admission;
        }
        Update update = new Update.Bytes(write.offset(), write.bytes());
        if (heap.isProxy(ref)) {
            remote.store(caller, ref, update, 0);
        } else if (contents.checkBytes(caller, ref, write.offset(), write.bytes().length)) {
            home.store(caller, ref, update, 0);
        }
        return admission;
    }

    private Admission size(Session session, long tag, Size size) {
        Caller caller = session.caller(tag);
        int ref = session.handles.get(size.handle());
        Admission admission = checkNotLost(caller, ref) ? admit(session, tag, ref, 0) : Admission.REFUSED;
        if (admission == Admission.STARTED && heap.isProxy(ref)) {
            remote.askHome(caller, ref, 1, request -> new AccessMessage.Size(request, heap.id(ref)));
        } else if (admission == Admission.STARTED) {
            contents.answerSize(caller, ref);
        }
        return admission;
    }

    /** It takes no room in a window, since it may last for ever. */
    private void awaitChange(Session session, long tag, AwaitChange await) {
        Caller client = session.caller(tag);
        int ref = session.handles.get(await.handle());
        if (session.changeWaits.size() >= NodeLimits.CHANGE_WAITS) {
            session.refuse(tag, Shortage.WAITING_OPERATIONS);
        } else if (checkNotLost(client, ref) && checkCell(client, ref, await.cell())) {
            session.changeWaits.start(tag, client, caller -> {
                if (heap.isProxy(ref)) {
                    return remote.awaitChange(caller, ref, await.cell(), await.from());
                }
                home.awaitChange(caller, ref, await.cell(), await.from());
                return () -> contents.watches().stop(caller);
            });
        }
    }

    /** If it returns false, the caller has been answered. */
    private boolean checkNotLost(Caller caller, int ref) {
        boolean isLost = references.isLost(ref);
        if (isLost) {
            caller.answer(Status.LOST);
        }
        return !isLost;
    }

    /** The cell of a remote object is checked by its home. */
    private boolean checkCell(Caller caller, int ref, Cell cell) {
        return heap.isProxy(ref) || contents.checkCell(caller, ref, cell);
    }

    private Admission admit(Session session, long tag, int ref, int target) {
        return heap.isProxy(ref)
                ? backpressure.admit(session, tag, Ids.home(heap.id(ref)), target)
                : backpressure.admitBehind(home.unblockedAccesses(ref));
    }
}
