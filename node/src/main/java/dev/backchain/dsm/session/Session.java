package dev.backchain.dsm.session;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.JvmRoom;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.Whereabouts;
import dev.backchain.protocol.operation.Notice;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** One client on one node: its handles, the operations that it has queued, and the results that it is owed. */
public final class Session {
    /** The client's end, which takes the replies. */
    public interface Client extends Consumer<Records> {
        /** The client broke the protocol, and its session is closed. */
        void expelled(ProtocolException cause);

        /** While it takes no results, its operations are not started. */
        default boolean isReading() {
            return true;
        }
    }

    /** The client as the caller of one operation. */
    private record ClientCaller(Session session, long tag) implements Caller {
        @Override
        public void answer(Status status, long value, int ref) {
            session.answer(tag, status, value, ref);
        }

        @Override
        public void answer(byte[] bytes) {
            for (int from = 0; from < bytes.length; from += NodeLimits.BYTES_PER_ACCESS) {
                int to = Math.min(bytes.length, from + NodeLimits.BYTES_PER_ACCESS);
                session.tell(
                        new Notice.Bytes(tag, to - from == bytes.length ? bytes : Arrays.copyOfRange(bytes, from, to)));
            }
            session.answer(tag, Status.OK);
        }
    }

    final long id;
    final HandleTable handles = new HandleTable();
    final OperationQueue queue = new OperationQueue();
    final ChangeWaits changeWaits = new ChangeWaits();
    final PendingCloses.Progress closes = new PendingCloses.Progress();

    private final int life;
    private final JvmRoom jvm;
    private final References references;
    private final Client client;
    private final ReplyBuffer replies = new ReplyBuffer();

    /** By ref: the tag to answer when the object is freed. */
    private final Int2LongMap watched = new Int2LongOpenHashMap(0);

    private boolean isClosed;
    private boolean losesHandles;

    Session(long id, MemoryContext context, References references, Client client) {
        this.id = id;
        this.life = context.links().self();
        this.jvm = context.heap().space().jvm();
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
        if (!isClosed) {
            queue.add(operations, nowNanos, tag -> refuse(tag, Shortage.WAITING_OPERATIONS));
        }
    }

    /** Gives up every handle, and forgets what is queued. */
    public void close() {
        isClosed = true;
        queue.clear();
        watched.clear();
        changeWaits.stopAll();
        for (int handle = handles.first(); handle <= handles.last(); handle++) {
            if (handles.peek(handle) != 0) {
                drop(handle);
            }
        }
    }

    boolean isClosed() {
        return isClosed;
    }

    void expel(ProtocolException cause) {
        close();
        client.expelled(cause);
    }

    boolean isReading() {
        return client.isReading();
    }

    /** Whether so many results have piled up that its operations wait for the next {@link #flush}. */
    boolean mustFlush() {
        return replies.hasFullMessages();
    }

    void drop(int handle) {
        int ref = handles.remove(handle);
        if (ref != References.LOST) {
            references.letGo(ref);
        }
    }

    Caller caller(long tag) {
        return new ClientCaller(this, tag);
    }

    void answer(long tag, Status status) {
        answer(tag, status, 0, 0);
    }

    /** See {@link Caller#answer}. The client gets a new handle on {@code ref}, unless that is 0. */
    void answer(long tag, Status status, long value, int ref) {
        assert ref == 0 || (status == Status.OK && value != 0) : "a handle comes with the id of its object";
        if (!isClosed && (ref == 0 || reserveHandle(tag))) {
            replies.add(tag, status, value, ref == 0 ? 0 : newHandle(ref));
        }
    }

    /** Answers that this node has reached one of its limits. */
    void refuse(long tag, Shortage shortage) {
        answer(tag, Status.OUT_OF_MEMORY, shortage.at(life), 0);
    }

    /** Answers with a new handle, which takes over the caller's hold on the ref. */
    void answerWithHeld(long tag, long id, int ref) {
        assert !isClosed : "a closed session would never drop the handle";
        if (losesHandles) {
            answer(tag, Status.OK, id, ref);
            references.letGo(ref);
        } else if (reserveHandle(tag)) {
            replies.add(tag, Status.OK, id, handles.add(ref));
        } else {
            references.letGo(ref);
        }
    }

    void tell(Notice notice) {
        if (!isClosed) {
            replies.add(notice);
        }
    }

    /** A client watches an object once, so a second watch takes the place of the first. */
    void watch(int ref, long tag) {
        watched.put(ref, tag);
    }

    /** The object is freed, or has left this node. */
    void gone(int ref, Whereabouts whereabouts) {
        if (!watched.isEmpty() && watched.containsKey(ref)) {
            answer(watched.remove(ref), Status.OK, whereabouts.value(), 0);
        }
    }

    /** Every handle is lost from now on, also those that operations under way bring. */
    void loseHandles() {
        losesHandles = true;
        viewChanged();
    }

    /** A handle on a lost object stays valid, and needs no proxy any more. */
    void viewChanged() {
        for (int handle = handles.first(); handle <= handles.last(); handle++) {
            int ref = handles.peek(handle);
            if (ref > 0 && (losesHandles || references.isLost(ref))) {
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
        replies.flush(client);
    }

    /** If it returns false, the operation has been answered. */
    private boolean reserveHandle(long tag) {
        Shortage shortage = handles.reserve(jvm);
        if (shortage != null) {
            refuse(tag, shortage);
        }
        return shortage == null;
    }

    private int newHandle(int ref) {
        int held = losesHandles || references.isLost(ref) ? References.LOST : ref;
        if (held != References.LOST) {
            references.hold(held);
        }
        return handles.add(held);
    }
}
