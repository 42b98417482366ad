package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ADOPT_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTERED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RELEASE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.UNPIN_VALUE;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Set;
import java.util.function.IntConsumer;

/**
 * Reference listing with pins: the sender pins what it sends, the receiver registers its proxy at the home, and only
 * then is the sender told to unpin. So at every moment something that the home knows of holds the object.
 */
sealed class ListedReferences extends References permits LeasedReferences {
    /** A proxy that its home has not yet confirmed, and the senders (life, pin, life, pin ...) that wait for that. */
    private record Registration(long serial, IntArrayList senders) {}

    private final boolean pinning;
    private final Pins pins;
    private final Int2ObjectLinkedOpenHashMap<Registration> registering = new Int2ObjectLinkedOpenHashMap<>();
    private final int[] pinsByHome;
    private long registrations;

    ListedReferences(Heap heap, PeerLinks links, Observer observer, Set<String> without) {
        super(heap, links, observer);
        this.pinning = !without.contains(SharedMemory.PIN);
        this.pins = new Pins(membership.nodes());
        this.pinsByHome = new int[membership.nodes() + 1];
    }

    @Override
    int departed(int ref, int to) {
        if (!pinning) {
            return pins.add(0, to);
        }
        heap.addRoot(ref);
        countPin(ref, 1);
        return pins.add(ref, to);
    }

    @Override
    void arrived(int from, long id, int pin, int ref, boolean fresh) {
        int home = Ids.home(id);
        if (fresh && from == home) {
            // The home's own pin covers the time until it reads this, so no confirmation is needed.
            links.append(home, ADOPT_VALUE, 2).put(id).put(pin);
            return;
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
    }

    @Override
    void declined(int from, long id, int pin) {
        links.append(from, UNPIN_VALUE, 1).put(pin);
    }

    @Override
    void receive(int from, RecordReader run) {
        int kind = run.kind();
        for (int at = 0; at < run.count(); at++) {
            switch (kind) {
                case REGISTER_VALUE -> onRegister(from, run.word(at));
                case REGISTERED_VALUE -> onRegistered(run.word(at));
                case ADOPT_VALUE -> onAdopt(from, run.word(at), run.number(++at));
                case UNPIN_VALUE -> onUnpin(from, run.number(at));
                case RELEASE_VALUE -> onRelease(from, run.word(at));
                default -> throw run.unknownKind();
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
        unpin(pins.remove(pin, from));
    }

    private void unpin(int ref) {
        if (ref != 0) {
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

    @Override
    void proxyFreed(int proxy) {
        long id = heap.id(proxy);
        links.append(Ids.home(id), RELEASE_VALUE, 1).put(id);
    }

    /** Registration at an excluded home counts as done. */
    @Override
    void viewChanged() {
        for (int proxy : registering.keySet().toIntArray()) {
            if (isLost(proxy)) {
                finishRegistration(proxy);
            }
        }
    }

    @Override
    long registrationsStarted() {
        return registrations;
    }

    @Override
    boolean isRegisteredUpTo(long mark) {
        return registering.isEmpty() || registering.get(registering.firstIntKey()).serial > mark;
    }

    @Override
    void unpinForExcluded() {
        for (int pin = 1; pin < pins.limit(); pin++) {
            if (pins.life(pin) != 0 && membership.isExcluded(pins.life(pin))) {
                onUnpin(pins.life(pin), pin);
            }
        }
    }

    /** Lets go of what is pinned for this life, and tells of each first. The pins keep their numbers, as it may answer. */
    final void loosenPinsFor(int life, IntConsumer loosening) {
        for (int pin = 1; pin < pins.limit(); pin++) {
            int ref = pins.life(pin) == life ? pins.loosen(pin) : 0;
            if (ref != 0) {
                loosening.accept(ref);
                unpin(ref);
            }
        }
    }

    @Override
    boolean allowsReplicas() {
        return true;
    }

    @Override
    int unconfirmedBy(int life) {
        return pins.countFor(life);
    }

    @Override
    int waitingFor(int home) {
        return pinsByHome[Ids.node(home)];
    }

    @Override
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
