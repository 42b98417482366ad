package dev.backchain.dsm;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayDeque;

/**
 * Bounds what may pile up behind each peer. Past a window's worth, operations that need a silent peer are refused, and
 * no other is held up. While the peer answers, it is for the client to slow down; one that does not is made to wait.
 */
final class Backpressure {
    private static final int MAX_BACKLOG_FRAMES = 256;
    private static final int WINDOWS_BEFORE_WAITING = 4;

    /** Each thread of a client has at most one operation past the window. */
    private static final int MAX_OVERDRAWN = 1024;

    /** Only the receivers see that a home is silent if it is cut off from them alone. */
    private static final int MAX_PINS_FOR_ONE_HOME = 1 << 20;

    enum Verdict {
        GO,
        WAIT,
        /** It has been answered. */
        REFUSED
    }

    private final PeerLinks links;
    private final References references;
    private final RemoteAccess requests;
    private final boolean refuses;

    /** By peer: the latest operations that went past the window before it was known to be silent. */
    private final Int2ObjectMap<ArrayDeque<Caller>> overdrawn = new Int2ObjectLinkedOpenHashMap<>(0);

    Backpressure(PeerLinks links, References references, RemoteAccess requests, boolean refuses) {
        this.refuses = refuses;
        this.links = links;
        this.references = references;
        this.requests = requests;
    }

    /** For a record to this life, which carries a reference unless that is 0. */
    Verdict admit(Session session, long tag, int to, int carried) {
        Heap heap = references.heap;
        int third = carried != 0 && heap.isProxy(carried) ? Ids.home(heap.id(carried)) : to;
        Verdict verdict = third == to ? Verdict.GO : forHandingOn(third, session, tag);
        return verdict == Verdict.GO ? towards(to, session, tag) : verdict;
    }

    /** So many references to this node's own objects may go to this life now, without asking for each. */
    int roomTowards(int life) {
        return links.backlogFrames(life) >= MAX_BACKLOG_FRAMES || overdrawn.containsKey(life) ? 0 : room(life);
    }

    private Verdict towards(int life, Session session, long tag) {
        boolean full = isFull(life);
        if (full && links.isSilent(life)) {
            return refuses ? refuse(life, session, tag) : Verdict.WAIT;
        }
        if (links.window() - room(life) >= NodeLimits.UNANSWERED) {
            // A peer that its collector has stopped acknowledges everything, and answers nothing.
            session.refuse(tag, Shortage.WAITING_OPERATIONS);
            return Verdict.REFUSED;
        }
        if (links.backlogFrames(life) >= MAX_BACKLOG_FRAMES && !links.isSilent(life)) {
            return Verdict.WAIT;
        }
        if (full) {
            ArrayDeque<Caller> callers = overdrawn.computeIfAbsent(life, first -> new ArrayDeque<>());
            if (callers.size() == MAX_OVERDRAWN) {
                callers.remove();
            }
            callers.add(session.caller(tag));
        } else if (!overdrawn.isEmpty()) {
            overdrawn.remove(life);
        }
        return Verdict.GO;
    }

    /** A reference to a third node's object stays pinned until the receiver has heard from that home. */
    private Verdict forHandingOn(int home, Session session, long tag) {
        int pins = references.waitingFor(home);
        if (pins < links.window()) {
            return Verdict.GO;
        }
        links.probe(home);
        return links.isSilent(home) || pins >= MAX_PINS_FOR_ONE_HOME ? refuse(home, session, tag) : Verdict.GO;
    }

    /** For work that ends without any silent node, or is refused for one where it waits. */
    Verdict behind(int moving) {
        return moving >= WINDOWS_BEFORE_WAITING * links.window() ? Verdict.WAIT : Verdict.GO;
    }

    /** Such an operation may be answered twice, and a client takes the first. */
    void peersChanged() {
        for (int life : overdrawn.keySet().toIntArray()) {
            if (!isFull(life) || links.membership().isExcluded(life)) {
                overdrawn.remove(life);
            } else if (links.isSilent(life)) {
                overdrawn.remove(life).forEach(caller -> caller.answer(Status.UNREACHABLE, life, 0));
            }
        }
    }

    private boolean isFull(int life) {
        return room(life) <= 0;
    }

    private int room(int life) {
        return links.window() - references.unconfirmedBy(life) - requests.unpinnedFor(life);
    }

    private static Verdict refuse(int silent, Session session, long tag) {
        session.answer(tag, Status.UNREACHABLE, silent, 0);
        return Verdict.REFUSED;
    }
}
