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
import dev.backchain.protocol.message.MoveMessage;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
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
    private final AccessGate gate = new AccessGate();

    /** By sender and token: what has been said of the references that are yet to be taken in. */
    private final Long2ObjectMap<MoveMessage.Place> places = new Long2ObjectOpenHashMap<>(0);

    private boolean isQuiet;

    public References(MemoryContext context, String protocolName, Function<References, ReferenceProtocol> newProtocol) {
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.events = context.events();
        this.balances = new Balances(heap);
        this.unheard = new UnheardSends(links);
        this.protocolName = protocolName;
        this.protocol = newProtocol.apply(this);
        context.messages().on(MoveMessage.Place.TYPE, (from, place) -> {
            membership.learn(place.home());
            places.put(key(from, place.pin()), place);
        });
    }

    public ReferenceProtocol protocol() {
        return protocol;
    }

    public AccessGate gate() {
        return gate;
    }

    /** Runs an action whose holds, departures and arrivals are not the program's, so that the observer is not told of them. */
    public void unobserved(Runnable action) {
        isQuiet = true;
        try {
            action.run();
        } finally {
            isQuiet = false;
        }
    }

    /** Some life has been excluded. Operations that have waited for its moves now fail. */
    public void viewChanged() {
        protocol.viewChanged();
        places.keySet().removeIf(key -> membership.isExcluded((int) (key >>> Integer.SIZE)));
        for (int ref : gate.closedBlocks()) {
            if (heap.exists(ref) && isLost(ref)) {
                heap.addRoot(ref);
                gate.open(ref, AccessGate.Reason.UNCONFIRMED);
                gate.open(ref, AccessGate.Reason.PAUSED);
                heap.removeRoot(ref);
            }
        }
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
            gate.freeing(ref);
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
        report(Event.HELD, ref, 1);
        heap.addRoot(ref);
    }

    /** Undoes one {@link #hold}. */
    public void letGo(int ref) {
        report(Event.HELD, ref, -1);
        heap.removeRoot(ref);
    }

    /** Whether the home of this block's object is excluded. */
    public boolean isLost(int ref) {
        return ref == LOST || (heap.isProxy(ref) && membership.isExcluded(heap.home(ref)));
    }

    /** The local object that another node has asked for by id, or {@link #FREED}, which the observer is told of. */
    public int require(long id) {
        int ref = findOwn(id);
        if (ref == 0) {
            events.reportById(Event.MISSED, id, 0);
        }
        return ref == 0 ? FREED : ref;
    }

    /** This node's object with this id, or the forwarder that it has left behind; or 0 if it is gone. */
    public int findOwn(long id) {
        if (Ids.home(id) != links.self() && heap.relocation().movedIn() == 0) {
            throw new ProtocolException("this node is not the home of " + Ids.show(id));
        }
        int ref = heap.find(id);
        return ref == 0 || heap.isDying(ref) ? 0 : ref;
    }

    /** Returns the token to send with a reference that is about to go to this life. */
    public int depart(int ref, int to) {
        assert to != links.self() : "a reference that stays on its node needs no token";
        report(Event.SENT, ref, to);
        int token = protocol.departed(ref, to);
        if (token <= 0) {
            throw new PlugInException(protocolName, "gave a reference the token " + token + ", which is not above 0");
        }
        if (!protocol.confirmsReferences()) {
            unheard.add(to);
        }
        if (gate.isClosed(ref) || heap.home(ref) != Ids.home(heap.id(ref))) {
            links.send(to, new MoveMessage.Place(token, heap.home(ref), gate.isClosed(ref)));
        }
        return token;
    }

    /**
     * Takes in a reference. Returns a ref that the caller must {@link #letGo}, or {@link #LOST} or {@link #FREED}.
     * After {@link #NO_ROOM} nothing has happened, and the caller must try again or {@link #decline}.
     */
    public int arrive(int from, long id, int token) {
        MoveMessage.Place place = places.isEmpty() ? null : places.get(key(from, token));
        int home = membership.learn(place == null ? Ids.home(id) : place.home());
        int ref = heap.find(id);
        // A block that is here already knows the home best, since that home tells it of every move.
        if (ref != 0 ? isLost(ref) : membership.isExcluded(home)) {
            ref = LOST;
        } else if (ref != 0 ? !heap.isProxy(ref) : home == links.self()) {
            ref = require(id);
        }
        if (ref < 0) {
            decline(from, id, token);
            return ref;
        }
        boolean isNewProxy = ref == 0;
        if (isNewProxy && (ref = heap.allocateProxy(id)) == 0) {
            return NO_ROOM;
        }
        if (place != null) {
            places.remove(key(from, token));
            if (isNewProxy) {
                applyPlace(ref, place);
            }
        }
        hold(ref);
        report(Event.RECEIVED, ref, from);
        protocol.arrived(from, id, token, ref, isNewProxy);
        return ref;
    }

    /** Like {@link #arrive}, for a slot of an object that moves here. A slot that points to a lost object goes on doing so. */
    public int arriveInSlot(int from, long id, int token) {
        MoveMessage.Place place = places.get(key(from, token));
        int home = membership.learn(place == null ? Ids.home(id) : place.home());
        int ref = heap.find(id);
        if (ref != 0 ? !isLost(ref) : !membership.isExcluded(home)) {
            return arrive(from, id, token);
        }
        if (ref == 0) {
            ref = heap.allocateProxy(id);
            if (ref == 0) {
                return NO_ROOM;
            }
            heap.relocation().setHome(ref, home);
        }
        hold(ref);
        decline(from, id, token);
        return ref;
    }

    /** Gives a reference back unused. */
    public void decline(int from, long id, int token) {
        if (!places.isEmpty()) {
            places.remove(key(from, token));
        }
        if (!isQuiet) {
            events.reportById(Event.RECEIVED, id, from);
        }
        protocol.declined(from, id, token);
    }

    private void applyPlace(int proxy, MoveMessage.Place place) {
        heap.relocation().setHome(proxy, place.home());
        if (place.isPaused()) {
            gate.close(proxy, AccessGate.Reason.UNCONFIRMED);
        }
    }

    private void report(Event event, int ref, long first) {
        if (!isQuiet) {
            events.report(event, ref, first, 0);
        }
    }

    private static long key(int sender, int token) {
        return (long) sender << Integer.SIZE | token;
    }
}
