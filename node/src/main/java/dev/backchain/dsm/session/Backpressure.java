package dev.backchain.dsm.session;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayDeque;

/**
 * Bounds what may pile up behind each peer. Once a window's worth waits for a silent peer, further operations that need it are
 * refused, so that they do not hold up the others. While a peer answers, the client is trusted to slow down, and is made to wait
 * only if it does not.
 */
final class Backpressure {
    private static final int MAX_BACKLOG_FRAMES = 256;
    private static final int WINDOWS_BEFORE_WAITING = 4;

    /** Each thread of a client has at most one operation past the window. */
    private static final int MAX_PAST_WINDOW = 1024;

    /** A home may be cut off from the receivers alone. Then this node never finds it silent, and needs another bound. */
    private static final int MAX_PINS_FOR_ONE_HOME = 1 << 20;

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final RemoteAccess remote;
    private final boolean refuses;

    /** By peer: the latest operations that went past the window before the peer was known to be silent. */
    private final Int2ObjectMap<ArrayDeque<Caller>> pastWindow = new Int2ObjectLinkedOpenHashMap<>(0);

    Backpressure(MemoryContext context, References references, RemoteAccess remote) {
        this.heap = context.heap();
        this.links = context.links();
        this.references = references;
        this.remote = remote;
        this.refuses = context.keeps(Safeguard.REFUSAL);
    }

    /** For a message to the life {@code to}. {@code carried} is the reference in it, or 0. */
    Admission admit(Session session, long tag, int to, int carried) {
        int home = carried != 0 && heap.isProxy(carried) ? heap.home(carried) : to;
        Admission admission = home == to ? Admission.STARTED : admitHandingOn(home, session, tag);
        return admission == Admission.STARTED ? admitTowards(to, session, tag) : admission;
    }

    /** For an operation that queues on this node, behind so many that need no silent peer. */
    Admission admitBehind(int waiting) {
        return waiting >= WINDOWS_BEFORE_WAITING * links.window() ? Admission.WAIT : Admission.STARTED;
    }

    /** How many references to this node's own objects may go to this life now, without {@link #admit} for each. */
    int roomTowards(int life) {
        return links.backlogFrames(life) >= MAX_BACKLOG_FRAMES || pastWindow.containsKey(life) ? 0 : room(life);
    }

    /** Refuses what went past the window of a peer that is now silent. It may be answered again; a client takes the first. */
    void peersChanged() {
        for (int life : pastWindow.keySet().toIntArray()) {
            if (room(life) > 0 || links.membership().isExcluded(life)) {
                pastWindow.remove(life);
            } else if (links.isSilent(life)) {
                pastWindow.remove(life).forEach(caller -> caller.answer(Status.UNREACHABLE, life, 0));
            }
        }
    }

    private Admission admitTowards(int life, Session session, long tag) {
        boolean isFull = room(life) <= 0;
        if (isFull && links.isSilent(life)) {
            return refuses ? refuse(life, session, tag) : Admission.WAIT;
        }
        if (links.window() - room(life) >= NodeLimits.UNANSWERED) {
            // A peer that its collector has stopped is not silent: it acknowledges everything, but answers nothing.
            session.refuse(tag, Shortage.WAITING_OPERATIONS);
            return Admission.REFUSED;
        }
        if (links.backlogFrames(life) >= MAX_BACKLOG_FRAMES && !links.isSilent(life)) {
            return Admission.WAIT;
        }
        if (isFull) {
            ArrayDeque<Caller> callers = pastWindow.computeIfAbsent(life, first -> new ArrayDeque<>());
            if (callers.size() == MAX_PAST_WINDOW) {
                callers.remove();
            }
            callers.add(session.caller(tag));
        } else if (!pastWindow.isEmpty()) {
            pastWindow.remove(life);
        }
        return Admission.STARTED;
    }

    /** A reference to a third node's object stays pinned until the receiver has heard from that home. */
    private Admission admitHandingOn(int home, Session session, long tag) {
        int pins = references.protocol().waitingFor(home);
        if (pins < links.window()) {
            return Admission.STARTED;
        }
        links.probe(home);
        return links.isSilent(home) || pins >= MAX_PINS_FOR_ONE_HOME ? refuse(home, session, tag) : Admission.STARTED;
    }

    private int room(int life) {
        return links.window() - references.unconfirmedBy(life) - remote.weightFor(life);
    }

    private static Admission refuse(int silent, Session session, long tag) {
        session.answer(tag, Status.UNREACHABLE, silent, 0);
        return Admission.REFUSED;
    }
}
