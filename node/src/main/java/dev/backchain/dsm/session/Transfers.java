package dev.backchain.dsm.session;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage.Transfer;
import dev.backchain.protocol.operation.ObjectOperation.Send;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Both ends of a client's sends. The receiving node gives the client the results, so a send needs only the link from here to
 * there.
 */
final class Transfers {
    /** The references of one operation that have departed, and are not yet in a message. */
    private final class Departed {
        final long[] ids;
        final int[] pins;
        int count;

        Departed(int capacity) {
            ids = new long[capacity];
            pins = new int[capacity];
        }

        void add(int ref, int to) {
            pins[count] = references.depart(ref, to);
            ids[count++] = heap.id(ref);
        }

        /** Their tags end just before {@code endTag}. */
        void send(Session session, long endTag, int to) {
            if (count > 0) {
                links.send(
                        to,
                        new Transfer(
                                session.id, endTag - count, Arrays.copyOf(ids, count), Arrays.copyOf(pins, count)));
                count = 0;
            }
        }
    }

    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final References references;
    private final RemoteAccess remote;
    private final Backpressure backpressure;
    private final List<Session> sessions;

    Transfers(
            MemoryContext context,
            References references,
            RemoteAccess remote,
            Backpressure backpressure,
            List<Session> sessions) {
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.references = references;
        this.remote = remote;
        this.backpressure = backpressure;
        this.sessions = sessions;
        context.messages().on(Transfer.TYPE, this::onTransfer);
    }

    /** An operation that has had to wait halfway goes on from there. */
    Admission send(Session session, long firstTag, Send send) {
        int to = membership.learn(send.to());
        int[] handles = send.handles();
        int room = handles.length == 1 || to == links.self() || membership.isExcluded(to)
                ? 0
                : backpressure.roomTowards(to);
        int next = session.queue.startedItems;
        Departed departed = new Departed(handles.length - next);
        try {
            for (; next < handles.length; next++) {
                int ref = session.handles.get(handles[next]);
                boolean needsNoCheck = room-- > 0 && ref != References.LOST && !heap.isProxy(ref);
                Admission admission = needsNoCheck ? Admission.STARTED : admit(session, firstTag + next, ref, to);
                if (admission == Admission.WAIT) {
                    return admission;
                }
                if (admission == Admission.STARTED) {
                    departed.add(ref, to);
                } else {
                    // The tags of one message are consecutive, so an item that has its answer ends the message.
                    departed.send(session, firstTag + next, to);
                }
            }
            return Admission.STARTED;
        } finally {
            // This also follows a bad handle, or the pins before it would stay for ever.
            departed.send(session, firstTag + next, to);
            session.queue.startedItems = next;
        }
    }

    private void onTransfer(int from, Transfer transfer) {
        Session receiver = find(transfer.session());
        for (int i = 0; i < transfer.count(); i++) {
            long tag = transfer.firstTag() + i;
            long id = transfer.ids()[i];
            int pin = transfer.pins()[i];
            if (receiver == null || receiver.isClosed()) {
                references.decline(from, id, pin);
                continue;
            }
            int ref = references.arrive(from, id, pin);
            if (ref > 0) {
                receiver.answerWithHeld(tag, id, ref);
            } else if (ref == References.NO_ROOM) {
                remote.deliver(receiver.caller(tag), from, id, pin);
            } else {
                RemoteAccess.answerArrival(receiver.caller(tag), id, ref);
            }
        }
    }

    private @Nullable Session find(long id) {
        for (Session session : sessions) {
            if (session.id == id) {
                return session;
            }
        }
        return null;
    }

    /** A send to this very node is answered at once, like one that fails. */
    private Admission admit(Session session, long tag, int ref, int to) {
        if (membership.isExcluded(to) || references.isLost(ref)) {
            session.answer(tag, Status.LOST);
        } else if (to == links.self()) {
            session.answer(tag, Status.OK, heap.id(ref), ref);
        } else {
            return backpressure.admit(session, tag, to, ref);
        }
        return Admission.REFUSED;
    }
}
