package dev.backchain.dsm;

import static dev.backchain.protocol.wire.NoticeKind.NOTICE_BYTES_VALUE;
import static dev.backchain.protocol.wire.NoticeKind.NOTICE_SILENT_VALUE;

import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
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

    private static final int VACANT = References.LOST - 1;
    private static final int MAX_BASE = 1 << 30;

    final long id;

    /** How many operations of the {@link #head} have been started, if it is a run. */
    int startedOfRun;

    private final References references;
    private final Client client;
    private final ArrayDeque<RecordReader> batches = new ArrayDeque<>();

    /** By handle: a ref, {@link References#LOST}, or when vacant {@link #VACANT} minus the next vacant handle. */
    private final IntArrayList refs = IntArrayList.of(VACANT);

    /** Handles up to this one are an earlier connection's, and lost. {@link #refs} counts from here. */
    private int base;

    /** By ref: the tag to answer when the object is freed. */
    private final Int2LongMap watched = new Int2LongOpenHashMap(0);

    /** The tag whose result may join the last record; -1 if none. */
    private long runsOnWith = -1;

    private int vacant;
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
        if (lastHandle < 0 || lastHandle > MAX_BASE) {
            throw new ProtocolException("the client has used up its handles; attach again");
        }
        base = lastHandle;
    }

    /** The highest handle that the client has ever had here. */
    public int lastHandle() {
        return base + refs.size() - 1;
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
        for (int handle = 1; handle < refs.size(); handle++) {
            if (refs.getInt(handle) > VACANT) {
                drop(base + handle);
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

    int ref(int handle) {
        if (handle > 0 && handle <= base) {
            return References.LOST;
        }
        if (handle < base || handle - base >= refs.size() || refs.getInt(handle - base) <= VACANT) {
            throw new ProtocolException("handle " + handle + " is not held");
        }
        return refs.getInt(handle - base);
    }

    /** Like {@link #ref}, but 0 for a handle that is not held or is lost. */
    int peek(int handle) {
        return handle >= base && handle - base < refs.size() ? Math.max(refs.getInt(handle - base), 0) : 0;
    }

    void drop(int handle) {
        int ref = ref(handle);
        if (handle > base) {
            refs.set(handle - base, VACANT - vacant);
            vacant = handle - base;
        }
        if (ref != References.LOST) {
            references.letGo(ref);
        }
    }

    /** See {@link Caller#answer}. */
    void answer(long tag, Status status, long value, int ref) {
        if (closed) {
            return;
        }
        boolean joins = value != 0 && status == Status.OK;
        if (value == 0) {
            results.begin(status.code(), 1).put(tag);
        } else {
            if (!joins || tag != runsOnWith || !results.extend(status.code(), 2)) {
                results.begin(status.code(), 3).put(tag);
            }
            results.put(value).put(ref == 0 ? 0 : base + grant(ref));
        }
        runsOnWith = joins ? tag + 1 : -1;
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
        for (int handle = 1; handle < refs.size(); handle++) {
            int ref = refs.getInt(handle);
            if (ref > 0 && references.isLost(ref)) {
                refs.set(handle, References.LOST);
                references.letGo(ref);
            }
        }
    }

    void forEachHandle(IntConsumer action) {
        refs.forEach(ref -> {
            if (ref > 0) {
                action.accept(ref);
            }
        });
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

    private int grant(int ref) {
        int held = references.isLost(ref) ? References.LOST : ref;
        if (held != References.LOST) {
            references.hold(held);
        }
        if (vacant == 0) {
            refs.add(held);
            return refs.size() - 1;
        }
        int handle = vacant;
        vacant = VACANT - refs.set(handle, held);
        return handle;
    }
}
