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
import static dev.backchain.protocol.wire.RecordKind.TRANSFER_VALUE;

import dev.backchain.dsm.Backpressure.Verdict;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.Status;

/** Starts a client's operations. Each is answered at once or when the network or the heap allows. */
record Operations(
        Heap heap,
        PeerLinks links,
        References references,
        Contents contents,
        Home home,
        Requests requests,
        Names names,
        Starving starving,
        Backpressure backpressure) {
    private static final int MAX_SLOTS = 1 << 24;

    /** Returns false, with nothing done, when the operation has to wait for its turn again. */
    boolean start(Session session, RecordReader op, CollectorOperations collector) {
        long tag = op.word(0);
        Verdict verdict = Verdict.GO;
        switch (op.kind()) {
            case OP_ALLOCATE_VALUE -> allocate(session, tag, op);
            case OP_ACQUIRE_VALUE -> acquire(session, tag, op.word(1));
            case OP_SEND_VALUE -> verdict = sendRun(session, tag, op);
            case OP_LOAD_VALUE -> verdict = load(session, tag, session.ref(op.number(1)), op.number(2));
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
            case OP_ENTER_VALUE -> {
                collector.enter();
                session.answer(tag, Status.OK, 0, 0);
            }
            case OP_LEAVE_VALUE -> collector.leave(session.caller(tag)::answer);
            default -> throw op.unknownKind();
        }
        return verdict != Verdict.WAIT;
    }

    private void allocate(Session session, long firstTag, RecordReader op) {
        int slots = op.number(1);
        int scalarBytes = (int) op.word(2);
        int count = checkRun(op.count() > 3 ? op.number(3) : 1);
        // A trace may count an object smaller than its slots, but never below nothing.
        if (slots > MAX_SLOTS || 8L * slots + scalarBytes < 0) {
            throw new ProtocolException("no object has " + slots + " slots and " + scalarBytes + " scalar bytes");
        }
        boolean hopeless = !heap.couldHold(slots, scalarBytes);
        for (int i = 0; i < count; i++) {
            long tag = firstTag + i;
            if (!tryAllocate(session, tag, slots, scalarBytes, hopeless)) {
                starving.add(lastTry -> session.isClosed() || tryAllocate(session, tag, slots, scalarBytes, lastTry));
            }
        }
        session.startedOfRun = count;
    }

    private boolean tryAllocate(Session session, long tag, int slots, int scalarBytes, boolean lastTry) {
        int ref = heap.allocate(slots, scalarBytes);
        if (ref != 0) {
            references.report(Event.ALLOCATED, ref, slots, 0);
            session.answer(tag, Status.OK, heap.id(ref), ref);
        } else if (lastTry) {
            session.answer(tag, Status.OUT_OF_MEMORY, 0, 0);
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
        session.startedOfRun = checkRun(op.count() - 1);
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

    /** The receiver gives the result, so a send needs only the link from here to there. */
    private Verdict sendRun(Session session, long firstTag, RecordReader op) {
        int to = links.membership().learn(op.number(2));
        boolean follows = false;
        for (int count = checkRun(op.count() - 2); session.startedOfRun < count; session.startedOfRun++) {
            long tag = firstTag + session.startedOfRun;
            int ref = session.ref(op.number(session.startedOfRun == 0 ? 1 : 2 + session.startedOfRun));
            Verdict verdict = Verdict.REFUSED;
            if (links.membership().isExcluded(to) || references.isLost(ref)) {
                session.answer(tag, Status.LOST, 0, 0);
            } else if (to == links.self()) {
                session.answer(tag, Status.OK, heap.id(ref), ref);
            } else if ((verdict = admit(session, tag, to, ref)) == Verdict.GO) {
                transfer(session, tag, ref, to, follows);
            } else if (verdict == Verdict.WAIT) {
                return verdict;
            }
            follows = verdict == Verdict.GO;
        }
        return Verdict.GO;
    }

    /** {@code follows} says that the tag before this one has just been transferred. */
    private void transfer(Session session, long tag, int ref, int to, boolean follows) {
        int pin = references.depart(ref, to);
        Records run = follows ? links.extend(to, TRANSFER_VALUE, 2) : null;
        if (run != null) {
            run.put(pin).put(heap.id(ref));
        } else {
            links.send(to, TRANSFER_VALUE, 4)
                    .put(pin)
                    .put(heap.id(ref))
                    .put(session.id)
                    .put(tag);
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
        int ref = session.ref(op.number(1));
        int cell = op.number(2);
        if (update instanceof Update.Add && Cells.isSlot(cell)) {
            throw new ProtocolException("nothing can be added to a slot");
        }
        long scalar = Cells.isSlot(cell) ? 0 : op.word(3);
        int target = Cells.isSlot(cell) && op.word(3) != 0 ? session.ref(op.number(3)) : 0;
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
        int ref = session.ref(op.number(1));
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
        } else if (references.isLost(session.ref(op.number(1)))) {
            caller.answer(Status.LOST);
        } else if (!collector.admits(0, session.ref(op.number(1)))) {
            caller.answer(Status.REFUSED);
        } else {
            names.bind(caller, op.text(2), session.ref(op.number(1)), op.word(3));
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

    private static int checkRun(int length) {
        if (length > Runs.MAX_LENGTH) {
            throw new ProtocolException("a run has at most " + Runs.MAX_LENGTH + " operations, not " + length);
        }
        return length;
    }

    private Verdict admitAccess(Session session, long tag, int ref, int target) {
        return heap.isProxy(ref)
                ? admit(session, tag, Ids.home(heap.id(ref)), target)
                : backpressure.behind(home.moving(ref));
    }

    /** For a record to this life, which carries a reference unless that is 0. */
    private Verdict admit(Session session, long tag, int to, int carried) {
        int third = carried != 0 && heap.isProxy(carried) ? Ids.home(heap.id(carried)) : to;
        Verdict verdict = third == to ? Verdict.GO : backpressure.forHandingOn(third, session, tag);
        return verdict == Verdict.GO ? backpressure.towards(to, session, tag) : verdict;
    }

    private int ownObject(long id) {
        return Ids.home(id) == links.self() ? heap.find(id) : 0;
    }

    private static Verdict fail(Session session, long tag, Status status) {
        session.answer(tag, status, 0, 0);
        return Verdict.REFUSED;
    }
}
