package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.TRANSFER_VALUE;

import dev.backchain.dsm.Backpressure.Verdict;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.Status;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Both ends of a client's sends, a run at a time. The receiver gives the results, so a send needs only the link from
 * here to there.
 */
final class Transfers {
    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final References references;
    private final RemoteAccess requests;
    private final Backpressure backpressure;

    /** Pin and id of each reference that has departed, and is not yet in a record. */
    private long[] departed = new long[2];

    private int departedWords;

    Transfers(Heap heap, PeerLinks links, References references, RemoteAccess requests, Backpressure backpressure) {
        this.heap = heap;
        this.links = links;
        this.membership = links.membership();
        this.references = references;
        this.requests = requests;
        this.backpressure = backpressure;
    }

    /** Goes on where it last had to wait. */
    Verdict send(Session session, long firstTag, RecordReader op) {
        int to = membership.learn(op.number(2));
        int count = Runs.operations(op);
        int room = count == 1 || to == links.self() || membership.isExcluded(to) ? 0 : backpressure.roomTowards(to);
        int next = session.startedOfRun;
        if (departed.length < 2 * count) {
            departed = Arrays.copyOf(departed, 2 * Runs.MAX_LENGTH);
        }
        try {
            for (; next < count; next++) {
                int ref = session.handles.get(op.number(next == 0 ? 1 : 2 + next));
                boolean plain = room-- > 0 && ref != References.LOST && !heap.isProxy(ref);
                Verdict verdict = plain ? Verdict.GO : admit(session, firstTag + next, ref, to);
                if (verdict == Verdict.WAIT) {
                    return verdict;
                }
                if (verdict == Verdict.GO) {
                    departed[departedWords++] = references.depart(ref, to);
                    departed[departedWords++] = heap.id(ref);
                } else {
                    write(session, firstTag + next, to);
                }
            }
            return Verdict.GO;
        } finally {
            // Also after a bad handle, or the pins before it would stay.
            write(session, firstTag + next, to);
            session.startedOfRun = next;
        }
    }

    /** With no {@code receiver}, the client is not here. */
    void receive(int from, RecordReader transfer, @Nullable Session receiver) {
        long tag = transfer.word(3);
        for (int at = 0; at < transfer.count(); at += at == 0 ? 4 : 2, tag++) {
            int pin = transfer.number(at);
            long id = transfer.word(at + 1);
            if (receiver == null || receiver.isClosed()) {
                references.decline(from, id, pin);
                continue;
            }
            int ref = references.arrive(from, id, pin);
            if (ref > 0) {
                receiver.give(tag, id, ref);
            } else if (ref == References.NO_ROOM) {
                requests.deliver(receiver.caller(tag), from, id, pin);
            } else {
                RemoteAccess.answerArrival(receiver.caller(tag), id, ref);
            }
        }
    }

    private Verdict admit(Session session, long tag, int ref, int to) {
        if (membership.isExcluded(to) || references.isLost(ref)) {
            session.answer(tag, Status.LOST, 0, 0);
        } else if (to == links.self()) {
            session.answer(tag, Status.OK, heap.id(ref), ref);
        } else {
            return backpressure.admit(session, tag, to, ref);
        }
        return Verdict.REFUSED;
    }

    /** Sends what has departed, whose tags end just before this one. */
    private void write(Session session, long endTag, int to) {
        int count = departedWords / 2;
        if (count > 0) {
            links.sendRun(to, TRANSFER_VALUE, 2 + departedWords, count)
                    .putAll(departed, 0, 2)
                    .put(session.id)
                    .put(endTag - count)
                    .putAll(departed, 2, departedWords);
            departedWords = 0;
        }
    }
}
