package dev.backchain.dsm;

import static dev.backchain.protocol.wire.NoticeKind.NOTICE_BYTES_VALUE;
import static dev.backchain.protocol.wire.NoticeKind.NOTICE_SILENT_VALUE;

import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.NoticeKind;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One client on one node: its handles, the operations that it has queued, and the results that it is owed. */
public final class Session {
    /** The client's end. */
    public interface Client extends Consumer<Records> {
        /** The client broke the protocol, and its session is closed. */
        void expelled(ProtocolException cause);

        /** While it takes no results, its operations are not started. */
        default boolean isReading() {
            return true;
        }
    }

    /** Not a lambda, which is slow to make without the optimising compiler. */
    private record Tagged(Session session, long tag) implements Caller {
        @Override
        public void answer(Status status, long value, int ref) {
            session.answer(tag, status, value, ref);
        }

        @Override
        public void answer(byte[] bytes) {
            session.notice(NOTICE_BYTES_VALUE, 2 + Records.wordsFor(bytes.length))
                    .put(tag)
                    .put(bytes.length)
                    .putBytes(bytes);
            session.answer(tag, Status.OK, 0, 0);
        }
    }

    private static final int OK = Status.OK.code();

    /** A message of results ends with the record that takes it past this size. */
    private static final int MESSAGE_WORDS = 1 << 17;

    final long id;
    final HandleTable handles = new HandleTable();
    final PendingCloses.Progress closes = new PendingCloses.Progress();

    /** How many operations of the {@link #head} have been started, if it is a run. */
    int startedOfRun;

    private final References references;
    private final Client client;
    private final OperationQueue queue = new OperationQueue();
    private final LongConsumer refusal = this::refuseToQueue;
    private final ArrayDeque<Records> fullMessages = new ArrayDeque<>(0);

    /** By ref: the tag to answer when the object is freed. */
    private final Int2LongMap watched = new Int2LongOpenHashMap(0);

    /** The tag whose result may join the last record; -1 if none. */
    private long runsOnWith = -1;

    private Records results = new Records();

    private boolean closed;

    Session(long id, References references, Client client) {
        this.id = id;
        this.references = references;
        this.client = client;
    }

    /** For a client that connects again, before its first operation: a stale handle must never mean another object. */
    public void continueAfter(int lastHandle) {
        handles.continueAfter(lastHandle);
    }

    /** The highest handle that the client has ever had here. */
    public int lastHandle() {
        return handles.last();
    }

    public void submit(Records operations, long nowNanos) {
        if (!closed) {
            queue.add(operations, nowNanos, refusal);
        }
    }

    /** Gives up every handle, and forgets what is queued. */
    public void close() {
        closed = true;
        queue.clear();
        watched.clear();
        for (int handle = handles.first(); handle <= handles.last(); handle++) {
            if (handles.peek(handle) != 0) {
                drop(handle);
            }
        }
    }

    boolean isClosed() {
        return closed;
    }

    void expel(ProtocolException cause) {
        close();
        client.expelled(cause);
    }

    /** The operation whose turn it is, the same one until {@link #advance}. Null also while results pile up. */
    @Nullable
    RecordReader head() {
        return hasFullMessages() ? null : queue.head();
    }

    boolean isReading() {
        return client.isReading();
    }

    /** Whether its operations wait for the next {@link #flush}. */
    boolean hasFullMessages() {
        return !fullMessages.isEmpty();
    }

    long headArrivedNanos() {
        return queue.headArrivedNanos();
    }

    /** Returns how many operations the head stood for. */
    int advance() {
        int operations = Math.max(startedOfRun, 1);
        queue.advance();
        startedOfRun = 0;
        return operations;
    }

    void drop(int handle) {
        int ref = handles.remove(handle);
        if (ref != References.LOST) {
            references.letGo(ref);
        }
    }

    /** See {@link Caller#answer}. */
    void answer(long tag, Status status, long value, int ref) {
        if (closed) {
            return;
        }
        if (value != 0 && status == Status.OK) {
            if (ref == 0 || reserveHandle(tag)) {
                succeed(tag, value, ref == 0 ? 0 : grant(ref));
            }
            return;
        }
        if (value == 0) {
            begin(status.code(), 1).put(tag);
        } else {
            begin(status.code(), 3).put(tag).put(value).put(0);
        }
        runsOnWith = -1;
    }

    /** Answers that this node has reached one of its limits. */
    void refuse(long tag, Shortage shortage) {
        answer(tag, Status.OUT_OF_MEMORY, shortage.at(references.links.self()), 0);
    }

    /** Answers with a new handle, which takes over the caller's hold on the ref. The session must be open. */
    void give(long tag, long id, int ref) {
        if (reserveHandle(tag)) {
            succeed(tag, id, handles.add(ref));
        } else {
            references.letGo(ref);
        }
    }

    /** A client watches an object once, so a second watch takes the place of the first. */
    void watch(int ref, long tag) {
        watched.put(ref, tag);
    }

    void freeing(int ref) {
        if (!watched.isEmpty() && watched.containsKey(ref)) {
            answer(watched.remove(ref), Status.OK, 0, 0);
        }
    }

    /** Lets the client say whom an operation has waited for. */
    void tellSilent(int[] lives) {
        notice(NOTICE_SILENT_VALUE, 1 + lives.length).put(0).putAll(lives);
    }

    void askForCloses(long number) {
        notice(NoticeKind.NOTICE_CLOSES_WANTED_VALUE, 2).put(0).put(number);
    }

    Caller caller(long tag) {
        return new Tagged(this, tag);
    }

    /** A handle on a lost object stays valid, and needs no proxy any more. */
    void viewChanged() {
        for (int handle = handles.first(); handle <= handles.last(); handle++) {
            int ref = handles.peek(handle);
            if (ref > 0 && references.isLost(ref)) {
                handles.lose(handle);
                references.letGo(ref);
            }
        }
    }

    void forEachHandle(IntConsumer action) {
        for (int handle = handles.first(); handle <= handles.last(); handle++) {
            if (handles.peek(handle) != 0) {
                action.accept(handles.peek(handle));
            }
        }
    }

    void flush() {
        for (Records full; (full = fullMessages.poll()) != null; ) {
            client.accept(full);
        }
        if (!results.isEmpty()) {
            Records full = results;
            results = new Records(Math.max(16, full.length()));
            client.accept(full);
        }
    }

    private void refuseToQueue(long tag) {
        refuse(tag, Shortage.WAITING_OPERATIONS);
    }

    private Records notice(int kind, int count) {
        return closed ? new Records().begin(kind, count) : begin(kind, count);
    }

    private Records begin(int kind, int count) {
        if (results.length() >= MESSAGE_WORDS) {
            fullMessages.add(results);
            results = new Records();
        }
        return results.begin(kind, count);
    }

    /** If it returns false, the operation has been answered. */
    private boolean reserveHandle(long tag) {
        Shortage shortage = handles.reserve(references.heap.space().jvm());
        if (shortage != null) {
            refuse(tag, shortage);
        }
        return shortage == null;
    }

    private void succeed(long tag, long value, int handle) {
        if (tag != runsOnWith || !results.extend(OK, 2)) {
            begin(OK, 3).put(tag);
        }
        results.put(value).put(handle);
        runsOnWith = tag + 1;
    }

    private int grant(int ref) {
        int held = references.isLost(ref) ? References.LOST : ref;
        if (held != References.LOST) {
            references.hold(held);
        }
        return handles.add(held);
    }
}
