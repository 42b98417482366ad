package dev.backchain.dsm.session;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.moves.DepartureLog;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.NodeOperation.Compact;
import dev.backchain.protocol.operation.NodeOperation.Enter;
import dev.backchain.protocol.operation.NodeOperation.Leave;
import dev.backchain.protocol.operation.NodeOperation.Search;
import dev.backchain.protocol.operation.ObjectOperation.Acquire;
import dev.backchain.protocol.operation.ObjectOperation.Allocate;
import dev.backchain.protocol.operation.ObjectOperation.Drop;
import dev.backchain.protocol.operation.ObjectOperation.Exists;
import dev.backchain.protocol.operation.ObjectOperation.Watch;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.function.BooleanSupplier;

/** Starts the operations that concern only this node's heap and its collector. */
record LocalOperations(
        MemoryContext context,
        Heap heap,
        References references,
        AllocationRetryQueue retries,
        CollectorOperations collector,
        DepartureLog log,
        BooleanSupplier isDraining) {
    private static final int MAX_SLOTS = 1 << 24;

    void register(OperationDispatcher operations) {
        operations.always(Allocate.TYPE, this::allocate);
        operations.always(Acquire.TYPE, this::acquire);
        operations.always(Drop.TYPE, LocalOperations::drop);
        operations.always(Exists.TYPE, this::exists);
        operations.always(Watch.TYPE, this::watch);
        operations.always(Compact.TYPE, this::compact);
        operations.always(Search.TYPE, this::search);
        operations.always(Enter.TYPE, this::enter);
        operations.always(Leave.TYPE, (session, tag, leave) -> collector.leave(session.caller(tag)::answer));
    }

    private void allocate(Session session, long firstTag, Allocate size) {
        // An object of a trace may be smaller than its slots are here, but it is never smaller than nothing.
        if (size.slots() > MAX_SLOTS || 8L * size.slots() + size.scalarBytes() < 0) {
            throw new ProtocolException(
                    "no object has " + size.slots() + " slots and " + size.scalarBytes() + " scalar bytes");
        }
        boolean canNeverFit = !heap.couldHold(size.slots(), size.scalarBytes());
        for (int i = 0; i < size.count(); i++) {
            long tag = firstTag + i;
            if (tryAllocate(session, tag, size, canNeverFit)) {
                continue;
            }
            if (retries.size() >= NodeLimits.UNANSWERED) {
                session.refuse(tag, Shortage.WAITING_OPERATIONS);
            } else {
                retries.add(lastTry -> session.isClosed() || tryAllocate(session, tag, size, lastTry));
            }
        }
    }

    /** Returns whether the client has been answered. */
    private boolean tryAllocate(Session session, long tag, Allocate size, boolean lastTry) {
        if (isDraining.getAsBoolean()) {
            session.caller(tag).refuse(Refusal.DRAINING);
            return true;
        }
        int ref = heap.allocate(size.slots(), size.scalarBytes());
        if (ref != 0) {
            context.events().report(Event.ALLOCATED, ref, size.slots(), Math.max(size.scalarBytes(), 0));
            references.hold(ref);
            session.answerWithHeld(tag, heap.id(ref), ref);
        } else if (lastTry) {
            retries.refuse(session.caller(tag));
        }
        return ref != 0 || lastTry;
    }

    private void acquire(Session session, long tag, Acquire acquire) {
        int ref = ownObject(acquire.id());
        if (ref == 0 || heap.isDying(ref)) {
            session.answer(tag, Status.FREED);
        } else {
            session.answer(tag, Status.OK, acquire.id(), ref);
        }
    }

    private static void drop(Session session, long tag, Drop drop) {
        for (int handle : drop.handles()) {
            session.drop(handle);
        }
        if (tag != TaggedOperation.NO_RESULT) {
            session.answer(tag, Status.OK);
        }
    }

    private void exists(Session session, long tag, Exists exists) {
        session.answer(tag, Status.OK, log.find(exists.id()).value(), 0);
    }

    private void watch(Session session, long tag, Watch watch) {
        int ref = ownObject(watch.id());
        if (ref == 0) {
            session.answer(tag, Status.OK, log.find(watch.id()).value(), 0);
        } else {
            session.watch(ref, tag);
        }
    }

    private void compact(Session session, long tag, Compact unused) {
        heap.compact();
        session.answer(tag, Status.OK);
    }

    private void search(Session session, long tag, Search search) {
        int ref = ownObject(search.id());
        if (ref == 0) {
            session.answer(tag, Status.FREED);
        } else {
            collector.search(ref, session.caller(tag)::answer);
        }
    }

    private void enter(Session session, long tag, Enter unused) {
        if (collector.callLevels() >= NodeLimits.CALL_LEVELS) {
            session.refuse(tag, Shortage.CALL_LEVELS);
        } else {
            collector.enter();
            session.answer(tag, Status.OK);
        }
    }

    private int ownObject(long id) {
        int ref = heap.find(id);
        return ref != 0 && heap.isProxy(ref) ? 0 : ref;
    }
}
