package dev.backchain.dsm;

import static dev.backchain.protocol.wire.NoticeKind.NOTICE_BYTES_VALUE;
import static dev.backchain.protocol.wire.NoticeKind.NOTICE_SILENT_VALUE;

import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One client on one node: its handles, the operations that it has queued, and the results that it is owed. */
public final class Session {
    /** The client's end. */
    public interface Client extends Consumer<Records> {
        /** The client broke the protocol, and its session is closed. */
        void expelled(ProtocolException cause);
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

    final long id;
    final HandleTable handles = new HandleTable();

    /** How many operations of the {@link #head} have been started, if it is a run. */
    int startedOfRun;

    private final References references;
    private final Client client;
    private final ArrayDeque<RecordReader> batches = new ArrayDeque<>();

    /** By ref: the tag to answer when the object is freed. */
    private final Int2LongMap watched = new Int2LongOpenHashMap(0);

    /** The tag whose result may join the last record; -1 if none. */
    private long runsOnWith = -1;

    private Records results = new Records();
    private boolean headIsRead;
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

    public void submit(Records operations) {
        if (!closed) {
            batches.add(operations.reader());
        }
    }

    /** Gives up every handle, and forgets what is queued. */
    public void close() {
        closed = true;
        batches.clear();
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

    /** The operation whose turn it is, the same one until {@link #advance}; or null. */
    @Nullable
    RecordReader head() {
        RecordReader batch;
        while ((batch = batches.peek()) != null && !headIsRead) {
            headIsRead = batch.next();
            if (!headIsRead) {
                batches.remove();
            }
        }
        return batch;
    }

    /** Returns how many operations the head stood for. */
    int advance() {
        int operations = Math.max(startedOfRun, 1);
        headIsRead = false;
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
            succeed(tag, value, ref == 0 ? 0 : grant(ref));
            return;
        }
        if (value == 0) {
            results.begin(status.code(), 1).put(tag);
        } else {
            results.begin(status.code(), 3).put(tag).put(value).put(0);
        }
        runsOnWith = -1;
    }

    /** Answers with a new handle, which takes over the caller's hold on the ref. The session must be open. */
    void give(long tag, long id, int ref) {
        succeed(tag, id, handles.add(ref));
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
        if (!results.isEmpty()) {
            Records full = results;
            results = new Records(Math.max(16, full.length()));
            client.accept(full);
        }
    }

    private Records notice(int kind, int count) {
        return (closed ? new Records() : results).begin(kind, count);
    }

    private void succeed(long tag, long value, int handle) {
        if (tag != runsOnWith || !results.extend(OK, 2)) {
            results.begin(OK, 3).put(tag);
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
