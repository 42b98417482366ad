package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ADOPT_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTERED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RELEASE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.UNPIN_VALUE;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * Reference listing with pins: the sender pins what it sends, the receiver registers its proxy at the home, and only
 * then is the sender told to unpin. So at every moment something that the home knows of holds the object.
 */
final class References {
    /** Stands for an object whose home is excluded. It needs no proxy. */
    static final int LOST = -1;

    /** The object should be here, and has been freed. */
    static final int FREED = -2;

    /** A proxy is needed, and the heap is full. */
    static final int NO_ROOM = 0;

    /** A proxy that its home has not yet confirmed, and the senders (life, pin, life, pin ...) that wait for that. */
    private record Registration(long serial, IntArrayList senders) {}

    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final Observer observer;
    private final boolean observed;
    private final boolean pinning;
    private final Pins pins;
    private final Int2ObjectLinkedOpenHashMap<Registration> registering = new Int2ObjectLinkedOpenHashMap<>();
    private final int[] pinsByHome;
    private long registrations;

    References(Heap heap, PeerLinks links, Observer observer, boolean pinning) {
        this.heap = heap;
        this.links = links;
        this.membership = links.membership();
        this.observer = observer;
        this.observed = !observer.equals(Observer.NONE);
        this.pinning = pinning;
        this.pins = new Pins(membership.nodes());
        this.pinsByHome = new int[membership.nodes() + 1];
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
        if (Ids.home(id) != links.self()) {
            throw new ProtocolException("this node is not the home of " + Ids.show(id));
        }
        int ref = heap.find(id);
        if (ref != 0 && !heap.isDying(ref)) {
            return ref;
        }
        observer.observe(Event.MISSED, id, 0, 0);
        return FREED;
    }

    /** Pins a reference that is about to go to this life, and returns the pin to send with it. */
    int depart(int ref, int to) {
        report(Event.SENT, ref, to, 0);
        if (pinning) {
            heap.addRoot(ref);
            countPin(ref, 1);
        }
        return pins.add(ref, to);
    }

    /**
     * Takes in a reference. Returns a ref that the caller must {@link #letGo}, or {@link #LOST} or {@link #FREED}.
     * After {@link #NO_ROOM} nothing has happened, and the caller must try again or {@link #decline}.
     */
    int arrive(int from, long id, int pin) {
        int home = membership.learn(Ids.home(id));
        int ref = membership.isExcluded(home) ? LOST : home == links.self() ? require(id) : heap.find(id);
        if (ref < 0) {
            decline(from, id, pin);
            return ref;
        }
        boolean fresh = ref == 0;
        if (fresh && (ref = heap.allocateProxy(id)) == 0) {
            return NO_ROOM;
        }
        hold(ref);
        observer.observe(Event.RECEIVED, id, from, 0);
        if (fresh && from == home) {
            // The home's own pin covers the time until it reads this, so no confirmation is needed.
            links.append(home, ADOPT_VALUE, 2).put(id).put(pin);
            return ref;
        }
        if (fresh) {
            heap.addRoot(ref);
            registering.put(ref, new Registration(++registrations, new IntArrayList(2)));
            links.append(home, REGISTER_VALUE, 1).put(id);
        }
        Registration pending = registering.isEmpty() ? null : registering.get(ref);
        if (pending == null) {
            links.append(from, UNPIN_VALUE, 1).put(pin);
        } else {
            pending.senders.add(from);
            pending.senders.add(pin);
        }
        return ref;
    }

    /** Gives a reference back unused. */
    void decline(int from, long id, int pin) {
        observer.observe(Event.RECEIVED, id, from, 0);
        links.append(from, UNPIN_VALUE, 1).put(pin);
    }

    /** Takes one of this protocol's records, with its run of references. */
    void receive(int from, RecordReader run) {
        int kind = run.kind();
        for (int at = 0; at < run.count(); at++) {
            switch (kind) {
                case REGISTER_VALUE -> onRegister(from, run.word(at));
                case REGISTERED_VALUE -> onRegistered(run.word(at));
                case ADOPT_VALUE -> onAdopt(from, run.word(at), run.number(++at));
                case UNPIN_VALUE -> onUnpin(from, run.number(at));
                default -> onRelease(from, run.word(at));
            }
        }
    }

    private void onRegister(int from, long id) {
        addHolder(from, id);
        links.append(from, REGISTERED_VALUE, 1).put(id);
    }

    private void onAdopt(int from, long id, int pin) {
        addHolder(from, id);
        onUnpin(from, pin);
    }

    private void onRegistered(long id) {
        int proxy = heap.find(id);
        if (!registering.containsKey(proxy)) {
            throw new ProtocolException(Ids.show(id) + " is not being registered");
        }
        finishRegistration(proxy);
    }

    private void onUnpin(int from, int pin) {
        int ref = pins.remove(pin, from);
        if (pinning) {
            countPin(ref, -1);
            heap.removeRoot(ref);
        }
    }

    private void onRelease(int from, long id) {
        int ref = heap.find(id);
        if (ref != 0) {
            heap.removeRemoteBacklink(ref, from);
        }
    }

    void proxyFreed(int proxy) {
        long id = heap.id(proxy);
        links.append(Ids.home(id), RELEASE_VALUE, 1).put(id);
    }

    /** Registration at an excluded home counts as done. */
    void viewChanged() {
        for (int proxy : registering.keySet().toIntArray()) {
            if (isLost(proxy)) {
                finishRegistration(proxy);
            }
        }
    }

    /** A mark for {@link #isRegisteredUpTo}. */
    long registrationsStarted() {
        return registrations;
    }

    boolean isRegisteredUpTo(long mark) {
        return registering.isEmpty() || registering.get(registering.firstIntKey()).serial > mark;
    }

    void unpinForExcluded() {
        for (int pin = 1; pin < pins.limit(); pin++) {
            if (pins.life(pin) != 0 && membership.isExcluded(pins.life(pin))) {
                onUnpin(pins.life(pin), pin);
            }
        }
    }

    int pinsFor(int life) {
        return pins.countFor(life);
    }

    int pinsOnObjectsOf(int home) {
        return pinsByHome[Ids.node(home)];
    }

    int pins() {
        return pins.size() + registering.size();
    }

    private void countPin(int ref, int change) {
        if (heap.isProxy(ref)) {
            pinsByHome[Ids.homeNode(heap.id(ref))] += change;
        }
    }

    private void addHolder(int holder, long id) {
        int ref = require(id);
        if (ref != FREED) {
            heap.addRemoteBacklink(ref, holder);
        }
    }

    private void finishRegistration(int proxy) {
        IntArrayList senders = registering.remove(proxy).senders;
        for (int i = 0; i < senders.size(); i += 2) {
            links.append(senders.getInt(i), UNPIN_VALUE, 1).put(senders.getInt(i + 1));
        }
        heap.removeRoot(proxy);
    }
}
