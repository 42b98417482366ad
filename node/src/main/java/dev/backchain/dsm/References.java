package dev.backchain.dsm;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import java.util.Arrays;
import java.util.Set;

/**
 * References as they leave and reach this node. A {@link ReferenceProtocol} is a subclass: it hears that one departs,
 * arrives, is declined or is dropped, and sends a <em>token</em> of its own with each, in the word that records call pin.
 */
abstract sealed class References permits ListedReferences, BalanceReferences {
    /** Stands for an object whose home is excluded. It needs no proxy. */
    static final int LOST = -1;

    /** The object should be here, and has been freed. */
    static final int FREED = -2;

    /** A proxy is needed, and the heap is full. */
    static final int NO_ROOM = 0;

    final Heap heap;
    final PeerLinks links;
    final Membership membership;
    final Observer observer;
    private final boolean observed;

    References(Heap heap, PeerLinks links, Observer observer) {
        this.heap = heap;
        this.links = links;
        this.membership = links.membership();
        this.observer = observer;
        this.observed = !observer.equals(Observer.NONE);
    }

    static References of(
            ReferenceProtocol protocol,
            long leaseNanos,
            Heap heap,
            PeerLinks links,
            Observer observer,
            Set<String> without) {
        return switch (protocol) {
            case LISTING -> new ListedReferences(heap, links, observer, without);
            case COUNTING -> new CountedReferences(heap, links, observer);
            case WEIGHTED -> new WeightedReferences(heap, links, observer);
            case LEASES -> new LeasedReferences(heap, links, observer, without, leaseNanos);
        };
    }

    /** A reference is about to go to this life. Returns its token, which is above 0. */
    abstract int departed(int ref, int to);

    /** {@code ref} is held for it here. It is {@code fresh} if it is a proxy that has just been made. */
    abstract void arrived(int from, long id, int token, int ref, boolean fresh);

    /** It has come, and nobody takes it. */
    abstract void declined(int from, long id, int token);

    abstract void proxyFreed(int proxy);

    /** Takes one of the protocol's own records. */
    abstract void receive(int from, RecordReader record);

    /** The references sent to this life that it has not yet answered for. */
    abstract int unconfirmedBy(int life);

    /** The references handed on that this home has yet to hear of. */
    int waitingFor(int home) {
        return 0;
    }

    void objectFreed(int ref) {}

    /** The count or weight that other nodes have of this block. */
    long balance(int ref) {
        return 0;
    }

    int pins() {
        return 0;
    }

    boolean allowsReplicas() {
        return false;
    }

    /** Some life has been excluded. */
    void viewChanged() {}

    /** A mark for {@link #isRegisteredUpTo}. */
    long registrationsStarted() {
        return 0;
    }

    boolean isRegisteredUpTo(long mark) {
        return true;
    }

    /** Every survivor has registered what the excluded lives had sent it. */
    void unpinForExcluded() {}

    /** Called at the end of each turn. Returns whether there was something to do. */
    boolean keepTime(long nowNanos) {
        return false;
    }

    /** When {@link #keepTime} is next due. That goes on for ever, so nobody waits for it. */
    long routineAtNanos() {
        return Long.MAX_VALUE;
    }

    /** Why an arrival that did not give a ref failed. */
    static Status failure(int arrival) {
        return switch (arrival) {
            case LOST -> Status.LOST;
            case FREED -> Status.FREED;
            default -> Status.OUT_OF_MEMORY;
        };
    }

    /** Adds a root on the program's behalf. */
    void hold(int ref) {
        report(Event.HELD, ref, 1, 0);
        heap.addRoot(ref);
    }

    void letGo(int ref) {
        report(Event.HELD, ref, -1, 0);
        heap.removeRoot(ref);
    }

    void report(Event event, int ref, long first, long second) {
        if (observed) {
            observer.observe(event, heap.id(ref), first, second);
        }
    }

    void reportBytes(Event event, int ref, int offset, byte[] bytes) {
        if (observed) {
            report(event, ref, (long) offset << Integer.SIZE | bytes.length, Arrays.hashCode(bytes));
        }
    }

    void reportStoredSlot(int ref, int cell, int target) {
        if (observed) {
            report(Event.STORED, ref, cell, target == 0 ? 0 : heap.id(target));
        }
    }

    boolean isLost(int ref) {
        return ref == LOST || (heap.isProxy(ref) && membership.isExcluded(Ids.home(heap.id(ref))));
    }

    /** The local object that another node has asked for by id, or {@link #FREED}. */
    int require(long id) {
        int ref = own(id);
        if (ref == 0) {
            observer.observe(Event.MISSED, id, 0, 0);
        }
        return ref == 0 ? FREED : ref;
    }

    /** 0 if this node's object is gone. */
    int own(long id) {
        if (Ids.home(id) != links.self()) {
            throw new ProtocolException("this node is not the home of " + Ids.show(id));
        }
        int ref = heap.find(id);
        return ref == 0 || heap.isDying(ref) ? 0 : ref;
    }

    /** Returns the token to send with a reference that is about to go to this life. */
    int depart(int ref, int to) {
        report(Event.SENT, ref, to, 0);
        return departed(ref, to);
    }

    /**
     * Takes in a reference. Returns a ref that the caller must {@link #letGo}, or {@link #LOST} or {@link #FREED}.
     * After {@link #NO_ROOM} nothing has happened, and the caller must try again or {@link #decline}.
     */
    int arrive(int from, long id, int token) {
        int home = membership.learn(Ids.home(id));
        int ref = membership.isExcluded(home) ? LOST : home == links.self() ? require(id) : heap.find(id);
        if (ref < 0) {
            decline(from, id, token);
            return ref;
        }
        boolean fresh = ref == 0;
        if (fresh && (ref = heap.allocateProxy(id)) == 0) {
            return NO_ROOM;
        }
        hold(ref);
        report(Event.RECEIVED, ref, from, 0);
        arrived(from, id, token, ref, fresh);
        return ref;
    }

    /** Gives a reference back unused. */
    void decline(int from, long id, int token) {
        observer.observe(Event.RECEIVED, id, from, 0);
        declined(from, id, token);
    }
}
