package dev.backchain.dsm.references;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.plugin.PlugInException;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import java.util.function.Function;

/**
 * Internal. References as they leave and reach this node. It makes proxies, tells the observer, and leaves the rest to the
 * {@link ReferenceProtocol}. Messages call a reference's token its pin.
 */
public final class References {
    /** In place of a ref: the object's home is excluded, so it needs no proxy. */
    public static final int LOST = -1;

    /** In place of a ref: the object should be here, but has been freed. */
    public static final int FREED = -2;

    /** In place of a ref: a proxy is needed, but the heap is full. */
    public static final int NO_ROOM = 0;

    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final EventReporter events;
    private final Balances balances;
    private final UnheardSends unheard;
    private final ReferenceProtocol protocol;
    private final String protocolName;

    public References(MemoryContext context, String protocolName, Function<References, ReferenceProtocol> newProtocol) {
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.events = context.events();
        this.balances = new Balances(heap);
        this.unheard = new UnheardSends(links);
        this.protocolName = protocolName;
        this.protocol = newProtocol.apply(this);
    }

    public ReferenceProtocol protocol() {
        return protocol;
    }

    public Balances balances() {
        return balances;
    }

    public UnheardSends unheard() {
        return unheard;
    }

    /** How many references have gone to this life, and are not known to have arrived. */
    public int unconfirmedBy(int life) {
        return protocol.confirmsReferences() ? protocol.unconfirmedBy(life) : unheard.get(life);
    }

    /** Must hear of every block that is about to be freed. */
    public void freeing(int ref, boolean isProxy) {
        if (isProxy) {
            protocol.proxyFreed(ref);
        }
        balances.freeing(ref);
    }

    /** The status for a result of {@link #arrive} that is not a ref. */
    public static Status failure(int arrival) {
        assert arrival <= 0 : "this arrival has succeeded";
        return switch (arrival) {
            case LOST -> Status.LOST;
            case FREED -> Status.FREED;
            default -> Status.OUT_OF_MEMORY;
        };
    }

    /** Adds a root on the program's behalf: for a handle, a name or an operation in progress. */
    public void hold(int ref) {
        assert heap.exists(ref) : "only a block can be held";
        events.report(Event.HELD, ref, 1, 0);
        heap.addRoot(ref);
    }

    /** Undoes one {@link #hold}. */
    public void letGo(int ref) {
        events.report(Event.HELD, ref, -1, 0);
        heap.removeRoot(ref);
    }

    /** Whether the home of this block's object is excluded. */
    public boolean isLost(int ref) {
        return ref == LOST || (heap.isProxy(ref) && membership.isExcluded(Ids.home(heap.id(ref))));
    }

    /** The local object that another node has asked for by id, or {@link #FREED}, which the observer is told of. */
    public int require(long id) {
        int ref = findOwn(id);
        if (ref == 0) {
            events.reportById(Event.MISSED, id, 0);
        }
        return ref == 0 ? FREED : ref;
    }

    /** This node's object with this id, or 0 if it is gone. */
    public int findOwn(long id) {
        if (Ids.home(id) != links.self()) {
            throw new ProtocolException("this node is not the home of " + Ids.show(id));
        }
        int ref = heap.find(id);
        return ref == 0 || heap.isDying(ref) ? 0 : ref;
    }

    /** Returns the token to send with a reference that is about to go to this life. */
    public int depart(int ref, int to) {
        assert to != links.self() : "a reference that stays on its node needs no token";
        events.report(Event.SENT, ref, to, 0);
        int token = protocol.departed(ref, to);
        if (token <= 0) {
            throw new PlugInException(protocolName, "gave a reference the token " + token + ", which is not above 0");
        }
        if (!protocol.confirmsReferences()) {
            unheard.add(to);
        }
        return token;
    }

    /**
     * Takes in a reference. Returns a ref that the caller must {@link #letGo}, or {@link #LOST} or {@link #FREED}.
     * After {@link #NO_ROOM} nothing has happened, and the caller must try again or {@link #decline}.
     */
    public int arrive(int from, long id, int token) {
        int home = membership.learn(Ids.home(id));
        int ref = membership.isExcluded(home) ? LOST : home == links.self() ? require(id) : heap.find(id);
        if (ref < 0) {
            decline(from, id, token);
            return ref;
        }
        boolean isNewProxy = ref == 0;
        if (isNewProxy && (ref = heap.allocateProxy(id)) == 0) {
            return NO_ROOM;
        }
        hold(ref);
        events.report(Event.RECEIVED, ref, from, 0);
        protocol.arrived(from, id, token, ref, isNewProxy);
        return ref;
    }

    /** Gives a reference back unused. */
    public void decline(int from, long id, int token) {
        events.reportById(Event.RECEIVED, id, from);
        protocol.declined(from, id, token);
    }
}
