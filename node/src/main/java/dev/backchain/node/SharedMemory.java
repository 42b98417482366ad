package dev.backchain.node;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.MemoryOperations;
import dev.backchain.dsm.Observer;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.access.HomeAccess;
import dev.backchain.dsm.access.HomeRequests;
import dev.backchain.dsm.access.ObjectAccess;
import dev.backchain.dsm.access.ObjectContents;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.access.Replicas;
import dev.backchain.dsm.access.WeakAccess;
import dev.backchain.dsm.access.WordWatches;
import dev.backchain.dsm.moves.DepartureLog;
import dev.backchain.dsm.moves.MoveContext;
import dev.backchain.dsm.moves.Moves;
import dev.backchain.dsm.names.Names;
import dev.backchain.dsm.references.ExclusionBarrier;
import dev.backchain.dsm.references.References;
import dev.backchain.dsm.session.OptionalOperations;
import dev.backchain.dsm.session.PendingCloses;
import dev.backchain.dsm.session.Session;
import dev.backchain.dsm.session.Sessions;
import dev.backchain.heap.Heap;
import dev.backchain.heap.WeakTable;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Puts the parts of one node's shared memory together, and passes each event on to those that it concerns. */
final class SharedMemory implements MemoryOperations {
    private final Heap heap;
    private final EventReporter events;
    private final MessageDispatcher messages = new MessageDispatcher();
    private final References references;
    private final ExclusionBarrier barrier;
    private final AllocationRetryQueue retries;
    private final ObjectContents contents;
    private final Replicas replicas;
    private final RemoteAccess remote;
    private final HomeAccess home;
    private final Names names;
    private final Sessions sessions;
    private final NodeSettings settings;
    private final MemoryContext context;
    private final WeakTable weakTable = new WeakTable();
    private final ObjectAccess access;
    private final DepartureLog log;

    /** Null if the collector or the reference protocol cannot move objects. */
    private @Nullable Moves moves;

    private long nowNanos;
    private long programMessages;

    SharedMemory(NodeSettings settings, Heap heap, PeerLinks links, Observer observer) {
        this.heap = heap;
        events = new EventReporter(heap, observer);
        this.settings = settings;
        context = new MemoryContext(heap, weakTable, links, events, messages, settings.without());
        ReferencePlan plan = settings.references();
        references = new References(
                context,
                ReferenceProtocols.PLANS.describe(plan),
                made -> plan.create(
                        new ReferenceContext(context, made, plan, settings.options(), settings.leaseNanos())));
        barrier = new ExclusionBarrier(context, references.protocol());
        retries = new AllocationRetryQueue(context);
        contents = new ObjectContents(heap, weakTable, events, new WordWatches(context));
        replicas = new Replicas(context, references);
        remote = new RemoteAccess(context, references, replicas, retries);
        home = new HomeAccess(context, references, contents, retries);
        new HomeRequests(links, references, contents, home).register(messages);
        access = new ObjectAccess(heap, references, contents, home, remote);
        log = new DepartureLog(context);
        names = new Names(context, access, settings.timing().operationNanos());
        sessions = new Sessions(context, references, remote, retries);
        if (!context.keeps(Safeguard.PROBE)) {
            links.stopProbing();
        }
    }

    /** Must be called once, before the first operation. */
    void connect(CollectorOperations collector, WeakAccess.Freezes freezes) {
        boolean collectorMoves = settings.collector().supportsMoving();
        if (collectorMoves && settings.references().supportsMoving()) {
            moves = new Moves(new MoveContext(
                    context,
                    access,
                    replicas,
                    names,
                    retries,
                    barrier,
                    collector,
                    sessions,
                    log,
                    () -> nowNanos,
                    settings.timing().operationNanos()));
        }
        WeakAccess weak = settings.collector().supportsWeakReferences()
                ? new WeakAccess(context, access, retries, freezes)
                : null;
        sessions.connect(
                access,
                names,
                collector,
                log,
                new OptionalOperations(
                        weak, moves, collectorMoves ? Refusal.PROTOCOL_CANNOT_MOVE : Refusal.COLLECTOR_CANNOT_MOVE));
    }

    Session open(long id, Session.Client client) {
        return sessions.open(id, client);
    }

    /** Starts up to {@code budget} operations of each client, and returns whether there were any to start. */
    boolean serve(long nowNanos, int budget) {
        this.nowNanos = nowNanos;
        names.startTurn(nowNanos);
        return sessions.serve(nowNanos, budget);
    }

    boolean hasQueuedOperations() {
        return sessions.hasQueuedOperations();
    }

    void receive(int from, RecordReader record) {
        if (MessageTypes.family(record.kind()) == MessageFamily.PROGRAM) {
            programMessages++;
        }
        if (record.kind() >= MessageType.FIRST_PROTOCOL_CODE) {
            references.protocol().receive(from, record);
        } else {
            messages.dispatch(from, record);
        }
    }

    /** Works on a pending exclusion and on moves, and returns whether there was something to do. */
    boolean step(int budget) {
        boolean hasWorked = barrier.step(budget);
        return (moves != null && moves.step()) || hasWorked;
    }

    References references() {
        return references;
    }

    /** Some life has been excluded. */
    void viewChanged() {
        references.viewChanged();
        remote.viewChanged();
        contents.watches().viewChanged();
        if (moves != null) {
            moves.viewChanged();
        }
        sessions.viewChanged();
        names.viewChanged();
    }

    /** A peer has fallen silent, been heard again, or been excluded. */
    void peersChanged() {
        home.peersChanged();
        names.peersChanged();
        sessions.peersChanged();
    }

    /** Must hear of every block that is about to be freed. */
    void freeing(int ref) {
        if (heap.isProxy(ref)) {
            replicas.drop(ref);
            references.freeing(ref, true);
        } else {
            home.freeing(ref);
            references.freeing(ref, false);
            events.report(Event.FREED, ref, 0, 0);
            weakTable.remove(ref);
            log.freeing(ref);
            contents.watches().freeing(ref);
            sessions.freeing(ref);
        }
    }

    /** Hands results to the clients, and returns when a waiting operation is due. */
    long flush() {
        sessions.flush();
        return Math.min(names.wakeAtNanos(), moves == null ? Long.MAX_VALUE : moves.wakeAtNanos());
    }

    PendingCloses pendingCloses() {
        return sessions.pendingCloses();
    }

    AllocationRetryQueue retries() {
        return retries;
    }

    void forEachHandle(IntConsumer action) {
        sessions.forEachHandle(action);
    }

    void forEachName(ObjIntConsumer<String> action) {
        names.forEachBinding(action);
    }

    @Override
    public boolean hasHandleOrName(int ref) {
        IntSet held = new IntOpenHashSet();
        forEachHandle(held::add);
        forEachName((name, bound) -> held.add(bound));
        return held.contains(ref);
    }

    /** Adds what the heap alone cannot say of a block. */
    void describe(int ref, Block.Builder block) {
        block.setForwarder(moves != null && moves.isForwarder(ref));
        if (weakTable.isWeakReference(ref)) {
            block.setReferent(weakTable.referentOf(ref) == 0 ? 0 : heap.id(weakTable.referentOf(ref)));
        }
    }

    @Override
    public WeakTable weakTable() {
        return weakTable;
    }

    void report(Counters.Builder counters) {
        counters.setPins(references.protocol().pins())
                .setReplicas(replicas.size())
                .setHandles(sessions.handles())
                .setWaits(remote.size()
                        + home.queues()
                        + names.waits()
                        + references.gate().size()
                        + (moves == null ? 0 : moves.waits()));
    }

    @Override
    public long mutations() {
        return sessions.started() + programMessages;
    }

    @Override
    public boolean isBarrierOver() {
        return barrier.isOver();
    }

    @Override
    public void condemned(int ref) {
        events.report(Event.CONDEMNED, ref, 0, 0);
    }

    @Override
    public int invalidateReplicas(int ref) {
        return home.invalidate(ref);
    }
}
