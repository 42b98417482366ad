package dev.backchain.dsm;

import static dev.backchain.protocol.wire.OperationKind.OP_ACQUIRE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_ADD_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_ALLOCATE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_BIND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_COMPACT_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_COMPARE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_DROP_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_ENTER_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_EXISTS_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_LEAVE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_LOAD_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_LOOKUP_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_READ_BYTES_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_RETIRE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_SEARCH_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_SEND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_STORE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_UNBIND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_WATCH_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_WRITE_BYTES_VALUE;

import dev.backchain.dsm.Backpressure.Verdict;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.OperationKind;

/** Starts a client's operations. Each is answered at once or when the network or the heap allows. */
record Operations(
        Heap heap,
        PeerLinks links,
        References references,
        ObjectContents contents,
        HomeAccess home,
        RemoteAccess requests,
        Transfers transfers,
        Names names,
        AllocationRetryQueue starving,
        Backpressure backpressure) {
    private static final int MAX_SLOTS = 1 << 24;

    /** Returns false, with nothing done, when the operation has to wait for its turn again. */
    boolean start(Session session, RecordReader op, CollectorOperations collector) {
        long tag = op.word(0);
        Verdict verdict = Verdict.GO;
        switch (op.kind()) {
            case OP_ALLOCATE_VALUE -> allocate(session, tag, op);
            case OperationKind.OP_CLOSES_SENT_VALUE ->
                session.closes.answered = Math.min(op.word(1), session.closes.asked);
            case OP_ACQUIRE_VALUE -> acquire(session, tag, op.word(1));
            case OP_SEND_VALUE -> verdict = transfers.send(session, tag, op);
            case OP_LOAD_VALUE -> verdict = load(session, tag, session.handles.get(op.number(1)), op.number(2));
            case OP_STORE_VALUE -> verdict = store(session, op, Update.SET, collector);
            case OP_COMPARE_VALUE -> verdict = store(session, op, new Update.Compare(op.word(4)), collector);
            case OP_ADD_VALUE -> verdict = store(session, op, Update.ADD, collector);
            case OP_READ_BYTES_VALUE, OP_WRITE_BYTES_VALUE -> verdict = bytes(session, tag, op);
            case OP_DROP_VALUE -> drop(session, tag, op);
            case OP_WATCH_VALUE -> watch(session, tag, ownObject(op.word(1)));
            case OP_BIND_VALUE, OP_UNBIND_VALUE, OP_LOOKUP_VALUE ->
                verdict = name(session, session.caller(tag), op, collector);
            case OP_RETIRE_VALUE -> {
                names.retire(op.text(1), op.word(2));
                session.answer(tag, Status.OK, 0, 0);
            }
            case OP_COMPACT_VALUE -> {
                heap.compact();
                session.answer(tag, Status.OK, 0, 0);
            }
            case OP_EXISTS_VALUE -> session.answer(tag, Status.OK, ownObject(op.word(1)) == 0 ? 0 : 1, 0);
            case OP_SEARCH_VALUE -> search(session.caller(tag), ownObject(op.word(1)), collector);
            case OP_ENTER_VALUE -> enter(session, tag, collector);
            case OP_LEAVE_VALUE -> collector.leave(session.caller(tag)::answer);
            default -> throw op.unknownKind();
        }
        return verdict != Verdict.WAIT;
    }

    private static void enter(Session session, long tag, CollectorOperations collector) {
        if (collector.callLevels() >= NodeLimits.CALL_LEVELS) {
            session.refuse(tag, Shortage.CALL_LEVELS);
        } else {
            collector.enter();
            session.answer(tag, Status.OK, 0, 0);
        }
    }

    private void allocate(Session session, long firstTag, RecordReader op) {
        int slots = op.number(1);
        int scalarBytes = (int) op.word(2);
        int count = Runs.operations(op);
        // A trace may count an object smaller than its slots, but never below nothing.
        if (slots > MAX_SLOTS || 8L * slots + scalarBytes < 0) {
            throw new ProtocolException("no object has " + slots + " slots and " + scalarBytes + " scalar bytes");
        }
        boolean hopeless = !heap.couldHold(slots, scalarBytes);
        for (int i = 0; i < count; i++) {
            long tag = firstTag + i;
            if (tryAllocate(session, tag, slots, scalarBytes, hopeless)) {
                continue;
            }
            if (starving.size() >= NodeLimits.UNANSWERED) {
                session.refuse(tag, Shortage.WAITING_OPERATIONS);
            } else {
                starving.add(lastTry -> session.isClosed() || tryAllocate(session, tag, slots, scalarBytes, lastTry));
            }
        }
        session.startedOfRun = count;
    }

    private boolean tryAllocate(Session session, long tag, int slots, int scalarBytes, boolean lastTry) {
        int ref = heap.allocate(slots, scalarBytes);
        if (ref != 0) {
            references.report(Event.ALLOCATED, ref, slots, Math.max(scalarBytes, 0));
            references.hold(ref);
            session.give(tag, heap.id(ref), ref);
        } else if (lastTry) {
            starving.refuse(session.caller(tag));
        }
        return ref != 0 || lastTry;
    }

    private void acquire(Session session, long tag, long id) {
        int ref = ownObject(id);
        if (ref == 0 || heap.isDying(ref)) {
            session.answer(tag, Status.FREED, 0, 0);
        } else {
            session.answer(tag, Status.OK, id, ref);
        }
    }

    private static void drop(Session session, long tag, RecordReader op) {
        session.startedOfRun = Runs.check(op.count() - 1);
        for (int i = 1; i < op.count(); i++) {
            session.drop(op.number(i));
        }
        if (tag != 0) {
            session.answer(tag, Status.OK, 0, 0);
        }
    }

    private static void watch(Session session, long tag, int ref) {
        if (ref == 0) {
            session.answer(tag, Status.OK, 0, 0);
        } else {
            session.watch(ref, tag);
        }
    }

    private Verdict load(Session session, long tag, int ref, int cell) {
        if (!isAccessible(session, tag, ref, cell)) {
            return Verdict.REFUSED;
        }
        Caller caller = session.caller(tag);
        if (heap.isProxy(ref) && requests.loadFromReplica(caller, ref, cell)) {
            return Verdict.GO;
        }
        Verdict verdict = admitAccess(session, tag, ref, 0);
        if (verdict == Verdict.GO && heap.isProxy(ref)) {
            requests.load(caller, ref, cell);
        } else if (verdict == Verdict.GO) {
            home.load(caller, ref, cell);
        }
        return verdict;
    }

    private Verdict store(Session session, RecordReader op, Update update, CollectorOperations collector) {
        long tag = op.word(0);
        int ref = session.handles.get(op.number(1));
        int cell = op.number(2);
        if (update instanceof Update.Add && Cells.isSlot(cell)) {
            throw new ProtocolException("nothing can be added to a slot");
        }
        long scalar = Cells.isSlot(cell) ? 0 : op.word(3);
        int target = Cells.isSlot(cell) && op.word(3) != 0 ? session.handles.get(op.number(3)) : 0;
        if (target != 0 && references.isLost(target)) {
            return fail(session, tag, Status.LOST);
        }
        if (!isAccessible(session, tag, ref, cell)) {
            return Verdict.REFUSED;
        }
        Verdict verdict = admitAccess(session, tag, ref, target);
        if (verdict != Verdict.GO) {
            return verdict;
        }
        if (target != 0 && !collector.admits(ref, target)) {
            session.answer(tag, Status.REFUSED, 0, 0);
        } else if (heap.isProxy(ref)) {
            requests.store(session.caller(tag), ref, cell, scalar, target, update);
        } else if (update instanceof Update.Set && home.storeAtOnce(ref, cell, scalar, target)) {
            session.answer(tag, Status.OK, 0, 0);
        } else {
            home.store(session.caller(tag), ref, cell, scalar, target, update);
        }
        return verdict;
    }

    private Verdict bytes(Session session, long tag, RecordReader op) {
        int ref = session.handles.get(op.number(1));
        int offset = op.number(2);
        int length = op.number(3);
        Update patch = op.kind() == OP_WRITE_BYTES_VALUE ? new Update.Bytes(offset, op.bytes(4, length)) : null;
        if (references.isLost(ref)) {
            return fail(session, tag, Status.LOST);
        }
        Caller caller = session.caller(tag);
        Verdict verdict = admitAccess(session, tag, ref, 0);
        if (verdict != Verdict.GO || (!heap.isProxy(ref) && !contents.admitsBytes(caller, ref, offset, length))) {
            return verdict;
        }
        if (heap.isProxy(ref) && patch != null) {
            requests.store(caller, ref, 0, 0, 0, patch);
        } else if (heap.isProxy(ref)) {
            requests.loadBytes(caller, ref, offset, length);
        } else if (patch != null) {
            home.store(caller, ref, 0, 0, 0, patch);
        } else {
            home.loadBytes(caller, ref, offset, length);
        }
        return verdict;
    }

    private Verdict name(Session session, Caller caller, RecordReader op, CollectorOperations collector) {
        Verdict verdict = backpressure.behind(names.surveys().moving());
        if (verdict != Verdict.GO) {
            return verdict;
        }
        if (op.kind() == OP_LOOKUP_VALUE) {
            names.lookup(caller, op.text(1));
        } else if (op.kind() == OP_UNBIND_VALUE) {
            names.unbind(caller, op.text(1), op.word(2));
        } else if (references.isLost(session.handles.get(op.number(1)))) {
            caller.answer(Status.LOST);
        } else if (!collector.admits(0, session.handles.get(op.number(1)))) {
            caller.answer(Status.REFUSED);
        } else {
            names.bind(caller, op.text(2), session.handles.get(op.number(1)), op.word(3));
        }
        return verdict;
    }

    private static void search(Caller caller, int ref, CollectorOperations collector) {
        if (ref == 0) {
            caller.answer(Status.FREED);
        } else {
            collector.search(ref, caller::answer);
        }
    }

    /** If not, the operation has been answered. The cell of a remote object is checked by its home. */
    private boolean isAccessible(Session session, long tag, int ref, int cell) {
        if (references.isLost(ref)) {
            session.answer(tag, Status.LOST, 0, 0);
        } else if (heap.isProxy(ref) || contents.has(ref, cell)) {
            return true;
        } else {
            contents.refuse(session.caller(tag), ref, cell);
        }
        return false;
    }

    private Verdict admitAccess(Session session, long tag, int ref, int target) {
        return heap.isProxy(ref)
                ? backpressure.admit(session, tag, Ids.home(heap.id(ref)), target)
                : backpressure.behind(home.moving(ref));
    }

    private int ownObject(long id) {
        return Ids.home(id) == links.self() ? heap.find(id) : 0;
    }

    private static Verdict fail(Session session, long tag, Status status) {
        session.answer(tag, status, 0, 0);
        return Verdict.REFUSED;
    }
}
