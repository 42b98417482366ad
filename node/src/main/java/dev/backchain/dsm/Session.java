package dev.backchain.dsm;

import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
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
    }

    private static final int VACANT = References.LOST - 1;
    private static final int MAX_BASE = 1 << 30;

    final long id;

    private final References references;
    private final Client client;
    private final ArrayDeque<RecordReader> batches = new ArrayDeque<>();

    /** By handle: a ref, {@link References#LOST}, or when vacant {@link #VACANT} minus the next vacant handle. */
    private final IntArrayList refs = IntArrayList.of(VACANT);

    /** Handles up to this one are an earlier connection's, and lost. {@link #refs} counts from here. */
    private int base;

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

    public void submit(Records operations) {
        if (!closed) {
            batches.add(operations.reader());
        }
    }

    /** Gives up every handle, and forgets what is queued. */
    public void close() {
        closed = true;
        batches.clear();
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

    void advance() {
        headIsRead = false;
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
        if (value == 0) {
            results.begin(status.code(), 1).put(tag);
        } else {
            results.begin(status.code(), 3).put(tag).put(value).put(ref == 0 ? 0 : base + grant(ref));
        }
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
