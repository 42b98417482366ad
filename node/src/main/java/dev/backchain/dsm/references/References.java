package dev.backchain.dsm.references;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.ReferenceProtocol;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;

/**
 * References as they leave and reach this node. Each {@link ReferenceProtocol} is a subclass. It hears when a reference
 * departs, arrives, is declined or is dropped. With each reference it sends a <em>token</em>, which messages call the pin.
 */
public abstract sealed class References permits ListedReferences, BalanceReferences {
    /** In place of a ref: the object's home is excluded, so it needs no proxy. */
    public static final int LOST = -1;

    /** In place of a ref: the object should be here, but has been freed. */
    public static final int FREED = -2;

    /** In place of a ref: a proxy is needed, but the heap is full. */
    public static final int NO_ROOM = 0;

    final Heap heap;
    final PeerLinks links;
    final Membership membership;
    final EventReporter events;

    References(MemoryContext context) {
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.events = context.events();
    }

    public static References of(ReferenceProtocol protocol, long leaseNanos, MemoryContext context) {
        return switch (protocol) {
            case LISTING -> new ListedReferences(context);
            case COUNTING -> new CountedReferences(context);
            case WEIGHTED -> new WeightedReferences(context);
            case LEASES -> new LeasedReferences(context, leaseNanos);
        };
    }

    /** A reference is about to go to this life. Returns its token, which is above 0. */
    abstract int departed(int ref, int to);

    /** A reference has come, and {@code ref} is held for it. {@code isNewProxy} says that there was no block for it before. */
    abstract void arrived(int from, long id, int token, int ref, boolean isNewProxy);

    /** A reference has come, and nobody takes it. */
    abstract void declined(int from, long id, int token);

    public abstract void proxyFreed(int proxy);

    public void objectFreed(int ref) {}

    /** How many references have gone to this life without its confirming them yet. */
    public abstract int unconfirmedBy(int life);

    /** How many references to this home's objects have gone to third nodes without the home hearing of it yet. */
    public int waitingFor(int home) {
        return 0;
    }

    /** The count or weight that other nodes have of this block. Above 0, it is one of the block's roots. */
    public long balance(int ref) {
        return 0;
    }

    /** How many roots the protocol keeps for references that are under way. */
    public int pins() {
        return 0;
    }

    public boolean allowsReplicas() {
        return false;
    }

    /** Some life has been excluded. */
    public void viewChanged() {}

    /** A mark for {@link #isRegisteredUpTo}. */
    long registrationsStarted() {
        return 0;
    }

    /** Whether the homes have confirmed every proxy that was made before this mark. */
    boolean isRegisteredUpTo(long mark) {
        return true;
    }

    /** Every survivor has registered what the excluded lives had sent it, so the pins for those lives can go. */
    void unpinForExcluded() {}

    /** Does what is due at this time, such as renewing leases. Returns whether there was something to do. */
    public boolean tick(long nowNanos) {
        return false;
    }

    /** When {@link #tick} is next due. Ticks may go on for ever, so a cluster can be at rest between two of them. */
    public long nextTickNanos() {
        return Long.MAX_VALUE;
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
    public final void hold(int ref) {
        assert heap.exists(ref) : "only a block can be held";
        events.report(Event.HELD, ref, 1, 0);
        heap.addRoot(ref);
    }

    /** Undoes one {@link #hold}. */
    public final void letGo(int ref) {
        events.report(Event.HELD, ref, -1, 0);
        heap.removeRoot(ref);
    }

    /** Whether the home of this block's object is excluded. */
    public final boolean isLost(int ref) {
        return ref == LOST || (heap.isProxy(ref) && membership.isExcluded(Ids.home(heap.id(ref))));
    }

    /** The local object that another node has asked for by id, or {@link #FREED}, which the observer is told of. */
    public final int require(long id) {
        int ref = findOwn(id);
        if (ref == 0) {
            events.reportById(Event.MISSED, id, 0);
        }
        return ref == 0 ? FREED : ref;
    }

    /** This node's object with this id, or 0 if it is gone. */
    final int findOwn(long id) {
        if (Ids.home(id) != links.self()) {
            throw new ProtocolException("this node is not the home of " + Ids.show(id));
        }
        int ref = heap.find(id);
        return ref == 0 || heap.isDying(ref) ? 0 : ref;
    }

    /** Returns the token to send with a reference that is about to go to this life. */
    public final int depart(int ref, int to) {
        assert to != links.self() : "a reference that stays on its node needs no token";
        events.report(Event.SENT, ref, to, 0);
        int token = departed(ref, to);
        assert token > 0 : "a token of 0 would mean that no reference travels";
        return token;
    }

    /**
     * Takes in a reference. Returns a ref that the caller must {@link #letGo}, or {@link #LOST} or {@link #FREED}.
     * After {@link #NO_ROOM} nothing has happened, and the caller must try again or {@link #decline}.
     */
    public final int arrive(int from, long id, int token) {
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
        arrived(from, id, token, ref, isNewProxy);
        return ref;
    }

    /** Gives a reference back unused. */
    public final void decline(int from, long id, int token) {
        events.reportById(Event.RECEIVED, id, from);
        declined(from, id, token);
    }
}
