package dev.backchain.dsm;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.RecordKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** One node's part of the shared memory: takes its clients' operations and its peers' records to whom they concern. */
public final class SharedMemory {
    /** The safeguards of this package, by the names that switch them off. */
    public static final String PIN = "pin";

    public static final String EXCLUSION_BARRIER = "exclusion-barrier";
    public static final String PROBE = "probe";
    public static final String CATCH_UP = "catch-up";
    public static final String CHASE = "chase";
    public static final String HAND_OVER = "hand-over";
    public static final String FORGET = "forget";
    public static final String REFUSAL = "refusal";
    public static final String CLOSES_FIRST = "closes-first";
    public static final String OWN_DEADLINE = "own-deadline";
    public static final List<String> SAFEGUARDS = List.of(
            PIN, EXCLUSION_BARRIER, PROBE, CATCH_UP, CHASE, HAND_OVER, FORGET, REFUSAL, CLOSES_FIRST, OWN_DEADLINE);

    private static final int GRACES_PER_TIMEOUT = 50;
    private static final int GRACES_PER_SILENCE = 10;
    private static final long TIME_TO_RECONNECT_NANOS = 100_000_000;

    /** A smaller heap stays in the processor's cache by itself. */
    private static final long CACHED_BYTES = 1 << 20;

    private final Heap heap;
    private final PeerLinks links;
    private final AllocationRetryQueue starving;
    private final PendingCloses pendingCloses;
    private final References references;
    private final RemoteAccess requests;
    private final ObjectContents contents;
    private final HomeAccess home;
    private final Names names;
    private final ExclusionBarrier barrier;
    private final Backpressure backpressure;
    private final Transfers transfers;
    private final Operations operations;
    private final List<Session> sessions = new ArrayList<>();
    private @Nullable StorePrefetcher lookahead;
    private int[] toldSilent = {};
    private long mutations;

    public SharedMemory(
            Heap heap,
            PeerLinks links,
            Observer observer,
            ReferenceProtocol protocol,
            long leaseNanos,
            long operationNanos,
            Set<String> without) {
        this.heap = heap;
        this.links = links;
        references = References.of(protocol, leaseNanos, heap, links, observer, without);
        starving = new AllocationRetryQueue(references);
        pendingCloses = new PendingCloses(sessions, links.silenceNanos(), !without.contains(CLOSES_FIRST));
        requests = new RemoteAccess(heap, links, references, starving);
        contents = new ObjectContents(heap, references);
        home = new HomeAccess(heap, links, references, contents, starving);
        names = new Names(heap, links, references, requests, operationNanos, without);
        barrier = new ExclusionBarrier(heap, links, references, !without.contains(EXCLUSION_BARRIER));
        backpressure = new Backpressure(links, references, requests, !without.contains(REFUSAL));
        if (without.contains(PROBE)) {
            links.stopProbing();
        }
        transfers = new Transfers(heap, links, references, requests, backpressure);
        operations = new Operations(
                heap, links, references, contents, home, requests, transfers, names, starving, backpressure);
    }

    /**
     * How long an operation on a name waits even for a silent node, whose fault may just have ended. A long timeout does
     * not make it longer, or every bind beside a crashed node would be slow.
     */
    public static long graceNanos(long timeoutNanos, long silenceNanos) {
        return Math.min(
                timeoutNanos / GRACES_PER_TIMEOUT,
                Math.max(TIME_TO_RECONNECT_NANOS, silenceNanos / GRACES_PER_SILENCE));
    }

    /** A client has the same id on every node, which is how a reference sent from one reaches it on another. */
    public Session open(long id, Session.Client client) {
        Session session = new Session(id, references, client);
        sessions.add(session);
        if (toldSilent.length > 0) {
            session.tellSilent(toldSilent);
        }
        return session;
    }

    /** Starts up to {@code budget} operations of each client, and returns whether there were any to start. */
    public boolean serve(long nowNanos, int budget, CollectorOperations collector) {
        names.surveys().startTurn(nowNanos);
        long before = mutations;
        boolean heldBack = false;
        for (int i = 0; i < sessions.size(); i++) {
            Session session = sessions.get(i);
            if (!session.isReading()) {
                continue;
            }
            try {
                lookAhead(session, budget);
                int started = 0;
                for (RecordReader op; started < budget && (op = session.head()) != null; ) {
                    starving.setArrival(session.headArrivedNanos());
                    if (!operations.start(session, op, collector)) {
                        break;
                    }
                    started += session.advance();
                }
                mutations += started;
                heldBack |= session.hasFullMessages();
                if (started > 0) {
                    session.closes.activeAtNanos = nowNanos;
                }
            } catch (ProtocolException e) {
                session.expel(e);
            }
        }
        starving.setArrival(Long.MAX_VALUE);
        return mutations != before || heldBack;
    }

    public void receive(int from, RecordReader record) {
        switch (record.kind()) {
            case RecordKind.REGISTER_VALUE,
                    RecordKind.REGISTERED_VALUE,
                    RecordKind.ADOPT_VALUE,
                    RecordKind.UNPIN_VALUE,
                    RecordKind.RELEASE_VALUE,
                    RecordKind.INCREMENT_VALUE,
                    RecordKind.DECREMENT_VALUE,
                    RecordKind.REPAY_VALUE,
                    RecordKind.RENEW_VALUE,
                    RecordKind.LAPSED_VALUE,
                    RecordKind.RESTORE_VALUE -> references.receive(from, record);
            case RecordKind.WORD_VALUE -> barrier.onWord(from, record);
            default -> {
                mutations++;
                receiveFromProgram(from, record);
            }
        }
    }

    private void receiveFromProgram(int from, RecordReader record) {
        switch (record.kind()) {
            case RecordKind.TRANSFER_VALUE -> onTransfer(from, record);
            case RecordKind.LOAD_VALUE -> onLoad(caller(from, record), record.word(1), record.number(2));
            case RecordKind.STORE_VALUE -> onStore(caller(from, record), record, record.number(4), Update.SET);
            case RecordKind.COMPARE_VALUE ->
                onStore(caller(from, record), record, record.number(4), new Update.Compare(record.word(5)));
            case RecordKind.ADD_VALUE -> onStore(caller(from, record), record, 0, Update.ADD);
            case RecordKind.READ_BYTES_VALUE, RecordKind.WRITE_BYTES_VALUE -> onBytes(caller(from, record), record);
            case RecordKind.BIND_VALUE -> onBind(caller(from, record), record.word(1), record.text(2), record.word(3));
            case RecordKind.FETCH_VALUE -> names.fetchHere(caller(from, record), record.text(1), record.word(2));
            case RecordKind.ANSWER_VALUE -> requests.onAnswer(from, record);
            case RecordKind.INVALIDATE_VALUE -> requests.onInvalidate(from, record.word(0));
            case RecordKind.INVALIDATED_VALUE -> home.onInvalidated(from, record.word(0));
            case RecordKind.SURVEY_VALUE -> names.surveys().onSurvey(from, record.word(0), record.text(1));
            case RecordKind.RETIRE_VALUE -> names.onRetire(from, record.text(0), version(record));
            case RecordKind.SURVEYED_VALUE ->
                names.surveys().onSurveyed(from, record.word(0), version(record), record.word(3));
            default -> throw record.unknownKind();
        }
    }

    /** Works on a pending exclusion, and returns whether there was something to do. */
    public boolean stepBarrier(int budget) {
        return barrier.step(budget);
    }

    /** Lets leases be renewed and run out. Returns whether there was something to do. */
    public boolean keepTime(long nowNanos) {
        return references.keepTime(nowNanos);
    }

    public long routineAtNanos() {
        return references.routineAtNanos();
    }

    /** The count or weight that other nodes have of a block. Above 0, it is one of its roots. */
    public long balance(int ref) {
        return references.balance(ref);
    }

    /** Whether every exclusion that this node knows of has passed the barrier here. */
    public boolean isBarrierOver() {
        return barrier.isOver();
    }

    public void viewChanged() {
        references.viewChanged();
        requests.viewChanged();
        sessions.forEach(Session::viewChanged);
        names.table().viewChanged();
    }

    /** A peer has fallen silent, been heard again, or been excluded. */
    public void peersChanged() {
        home.peersChanged();
        names.peersChanged();
        backpressure.peersChanged();
        int[] silent = links.silentLives();
        if (!Arrays.equals(silent, toldSilent)) {
            toldSilent = silent;
            sessions.forEach(session -> session.tellSilent(silent));
        }
    }

    /** Must hear of every block that is about to be freed. */
    public void freeing(int ref) {
        if (heap.isProxy(ref)) {
            requests.dropReplica(ref);
            references.proxyFreed(ref);
        } else {
            home.freeing(ref);
            references.objectFreed(ref);
            references.report(Event.FREED, ref, 0, 0);
            for (int i = 0; i < sessions.size(); i++) {
                sessions.get(i).freeing(ref);
            }
        }
    }

    public void condemned(int ref) {
        references.report(Event.CONDEMNED, ref, 0, 0);
    }

    /** Returns how many replicas of the object there were. */
    public int invalidateReplicas(int ref) {
        return home.invalidate(ref);
    }

    /** Hands results to the clients, and returns when a waiting operation is due. */
    public long flush() {
        sessions.removeIf(Session::isClosed);
        for (int i = 0; i < sessions.size(); i++) {
            sessions.get(i).flush();
        }
        return names.surveys().wakeAtNanos();
    }

    public PendingCloses pendingCloses() {
        return pendingCloses;
    }

    public AllocationRetryQueue starving() {
        return starving;
    }

    /** How many operations this node has worked on, its own clients' and other nodes'. */
    public long mutations() {
        return mutations;
    }

    public void forEachHandle(IntConsumer action) {
        sessions.forEach(session -> session.forEachHandle(action));
    }

    public void forEachName(ObjIntConsumer<String> action) {
        names.table().forEachBinding(action);
    }

    public void report(Counters.Builder counters) {
        counters.setPins(references.pins())
                .setReplicas(requests.replicas())
                .setWaits(requests.size()
                        + home.queues()
                        + names.surveys().size()
                        + names.table().waits());
    }

    private void lookAhead(Session session, int operations) {
        RecordReader head = heap.space().capacityBytes() < CACHED_BYTES ? null : session.head();
        if (head != null && StorePrefetcher.isPointerWrite(head)) {
            lookahead = lookahead != null ? lookahead : new StorePrefetcher(heap.prefetcher());
            lookahead.prefetch(session, head, operations);
        }
    }

    private RemoteCaller caller(int from, RecordReader request) {
        return new RemoteCaller(links, references, from, request.number(0));
    }

    private NameVersion version(RecordReader record) {
        int home = record.number(2);
        return new NameVersion(
                record.word(1), home == 0 ? 0 : links.membership().learn(home));
    }

    private void onTransfer(int from, RecordReader transfer) {
        Session receiver = null;
        for (int i = 0; i < sessions.size() && receiver == null; i++) {
            receiver = sessions.get(i).id == transfer.word(2) ? sessions.get(i) : null;
        }
        transfers.receive(from, transfer, receiver);
    }

    private void onLoad(RemoteCaller caller, long id, int cell) {
        int ref = accessible(caller, id, cell);
        if (ref != 0) {
            home.load(caller, ref, cell);
        }
    }

    private void onBytes(RemoteCaller caller, RecordReader request) {
        int offset = request.number(2);
        int length = request.number(3);
        int ref = references.require(request.word(1));
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else if (!contents.admitsBytes(caller, ref, offset, length)) {
            return;
        } else if (request.kind() == RecordKind.READ_BYTES_VALUE) {
            home.loadBytes(caller, ref, offset, length);
        } else {
            home.onStore(caller, ref, 0, 0, 0, new Update.Bytes(offset, request.bytes(4, length)));
        }
    }

    private void onStore(RemoteCaller caller, RecordReader store, int pin, Update update) {
        int cell = store.number(2);
        long value = store.word(3);
        if (update instanceof Update.Add && Cells.isSlot(cell)) {
            throw new ProtocolException("nothing can be added to a slot");
        }
        if ((pin != 0) != (Cells.isSlot(cell) && value != 0)) {
            throw new ProtocolException("a reference needs a pin, and nothing else has one");
        }
        if (pin != 0) {
            // A bad id is refused now, while there is a sender to blame.
            links.membership().learn(Ids.home(value));
        }
        int ref = accessible(caller, store.word(1), cell);
        if (ref != 0) {
            home.onStore(caller, ref, cell, value, pin, update);
        } else if (pin != 0) {
            references.decline(caller.life(), value, pin);
        }
    }

    private void onBind(RemoteCaller caller, long id, String name, long time) {
        int ref = references.require(id);
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else {
            names.writeHere(caller, name, ref, time);
        }
    }

    /** The object, or 0 once the caller has been told why not. */
    private int accessible(Caller caller, long id, int cell) {
        int ref = references.require(id);
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else if (contents.has(ref, cell)) {
            return ref;
        } else {
            contents.refuse(caller, ref, cell);
        }
        return 0;
    }
}
