package dev.backchain.dsm.session;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.access.ObjectAccess;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.moves.DepartureLog;
import dev.backchain.dsm.moves.MoveContext;
import dev.backchain.dsm.names.Names;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Whereabouts;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.Notice;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** All clients of one node. It starts their operations in turn, and tells them what they must know of the cluster. */
public final class Sessions implements MoveContext.Clients {
    /** A smaller heap stays in the processor's cache without prefetching. */
    private static final long CACHED_BYTES = 1 << 20;

    private final MemoryContext context;
    private final References references;
    private final RemoteAccess remote;
    private final AllocationRetryQueue retries;
    private final List<Session> sessions = new ArrayList<>();
    private final OperationDispatcher operations = new OperationDispatcher();
    private final Backpressure backpressure;
    private final PendingCloses pendingCloses;
    private @Nullable StorePrefetcher prefetcher;
    private int[] silentLives = {};
    private long started;
    private boolean areHandlesClosed;

    public Sessions(MemoryContext context, References references, RemoteAccess remote, AllocationRetryQueue retries) {
        this.context = context;
        this.references = references;
        this.remote = remote;
        this.retries = retries;
        this.backpressure = new Backpressure(context, references, remote);
        this.pendingCloses =
                new PendingCloses(sessions, context.links().silenceNanos(), context.keeps(Safeguard.CLOSES_FIRST));
    }

    /** Fills the table of operations. It is apart from the constructor, because the collector is made after the memory. */
    public void connect(
            ObjectAccess access,
            Names names,
            CollectorOperations collector,
            DepartureLog log,
            OptionalOperations optional) {
        Heap heap = context.heap();
        new LocalOperations(context, heap, references, retries, collector, log, optional::isDraining)
                .register(operations);
        AccessOperations accesses = new AccessOperations(access, backpressure, collector);
        accesses.register(operations);
        optional.register(operations, accesses, context.links().membership());
        new NameOperations(names, references, backpressure, collector).register(operations);
        operations.on(
                ObjectOperation.Send.TYPE, new Transfers(context, references, remote, backpressure, sessions)::send);
        operations.always(NodeOperation.DropsSent.TYPE, (session, tag, sent) -> session.closes.confirm(sent.number()));
    }

    /** A client has the same id on every node, which is how a reference sent from one reaches it on another. */
    public Session open(long id, Session.Client client) {
        Session session = new Session(id, context, references, client);
        sessions.add(session);
        if (areHandlesClosed) {
            session.loseHandles();
        }
        if (silentLives.length > 0) {
            session.tell(new Notice.Silent(silentLives));
        }
        return session;
    }

    /** Starts up to {@code budget} operations of each client. Returns whether there were any, or some wait for a flush. */
    public boolean serve(long nowNanos, int budget) {
        long before = started;
        boolean mustFlush = false;
        for (int i = 0; i < sessions.size(); i++) {
            Session session = sessions.get(i);
            if (session.isReading()) {
                try {
                    serve(session, nowNanos, budget);
                    mustFlush |= session.mustFlush();
                } catch (ProtocolException e) {
                    session.expel(e);
                }
            }
        }
        retries.setArrival(AllocationRetryQueue.JUST_NOW);
        return started != before || mustFlush;
    }

    public boolean hasQueuedOperations() {
        for (int i = 0; i < sessions.size(); i++) {
            if (!sessions.get(i).queue.isEmpty()) {
                return true;
            }
        }
        return false;
    }

    /** How many operations have been started, each item of a run counting for one. */
    public long started() {
        return started;
    }

    /** How many handles the clients hold. */
    public long handles() {
        long handles = 0;
        for (Session session : sessions) {
            handles += session.handles.size();
        }
        return handles;
    }

    public PendingCloses pendingCloses() {
        return pendingCloses;
    }

    @Override
    public void closeHandles() {
        areHandlesClosed = true;
        sessions.forEach(Session::loseHandles);
    }

    @Override
    public void viewChanged() {
        sessions.forEach(Session::viewChanged);
    }

    public void peersChanged() {
        backpressure.peersChanged();
        int[] silent = context.links().silentLives();
        if (!Arrays.equals(silent, silentLives)) {
            silentLives = silent;
            sessions.forEach(session -> session.tell(new Notice.Silent(silent)));
        }
    }

    public void freeing(int ref) {
        gone(ref, Whereabouts.FREED);
    }

    @Override
    public void gone(int ref, Whereabouts whereabouts) {
        for (int i = 0; i < sessions.size(); i++) {
            sessions.get(i).gone(ref, whereabouts);
        }
    }

    /** Hands the clients their results. */
    public void flush() {
        for (int i = 0; i < sessions.size(); i++) {
            if (sessions.get(i).isClosed()) {
                sessions.remove(i--);
            } else {
                sessions.get(i).flush();
            }
        }
    }

    public void forEachHandle(IntConsumer action) {
        sessions.forEach(session -> session.forEachHandle(action));
    }

    private void serve(Session session, long nowNanos, int budget) {
        int items = 0;
        for (TaggedOperation next; items < budget && !session.mustFlush() && (next = session.queue.head()) != null; ) {
            if (items == 0) {
                prefetch(session, next.operation(), budget);
            }
            retries.setArrival(session.queue.headArrivedNanos());
            if (operations.start(session, next) == Admission.WAIT) {
                break;
            }
            session.queue.advance();
            items += Math.max(next.operation().items(), 1);
        }
        started += items;
        if (items > 0) {
            session.closes.activeAtNanos = nowNanos;
        }
    }

    private void prefetch(Session session, Operation head, int budget) {
        if (StorePrefetcher.isPointerWrite(head) && context.heap().space().capacityBytes() >= CACHED_BYTES) {
            prefetcher = prefetcher != null
                    ? prefetcher
                    : new StorePrefetcher(context.heap().prefetcher());
            prefetcher.prefetch(session, budget);
        }
    }
}
