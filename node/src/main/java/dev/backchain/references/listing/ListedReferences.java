package dev.backchain.references.listing;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.references.AccessGate;
import dev.backchain.dsm.references.MovableReferences;
import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.message.ReferenceMessage.Adopt;
import dev.backchain.protocol.message.ReferenceMessage.Register;
import dev.backchain.protocol.message.ReferenceMessage.Registered;
import dev.backchain.protocol.message.ReferenceMessage.Release;
import dev.backchain.protocol.message.ReferenceMessage.Unpin;
import dev.backchain.references.ReferenceContext;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reference listing with pins. The sender pins what it sends, the receiver registers its proxy at the home, and only
 * then is the sender told to unpin. So at every moment something that the home knows of holds the object.
 */
sealed class ListedReferences implements ReferenceProtocol, MovableReferences permits LeasedReferences {
    /** A proxy that its home has not yet confirmed, and the senders that keep their pins until it has. */
    private record Registration(long serial, List<SenderPin> waiting) {}

    private record SenderPin(int sender, int pin) {}

    final Heap heap;
    final PeerLinks links;
    final Membership membership;
    final References references;
    private final boolean isPinning;
    private final Pins pins;

    /** By proxy, oldest first. */
    private final Int2ObjectLinkedOpenHashMap<Registration> registering = new Int2ObjectLinkedOpenHashMap<>();

    /** By node: the pins on proxies for that node's objects. */
    private final int[] pinsByHome;

    private long registrations;
    private final PinWatches pinWatches;
    private @Nullable RegistrationListener listener;

    ListedReferences(ReferenceContext node) {
        MemoryContext context = node.memory();
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.references = node.references();
        this.isPinning = node.keeps(ListingPlan.PIN);
        this.pins = new Pins(membership.nodes());
        this.pinWatches = new PinWatches(pins);
        this.pinsByHome = new int[membership.nodes() + 1];
        context.messages().on(Register.TYPE, this::onRegister);
        context.messages().on(Registered.TYPE, this::onRegistered);
        context.messages().on(Adopt.TYPE, this::onAdopt);
        context.messages().on(Unpin.TYPE, (from, unpin) -> unpin(from, unpin.pin()));
        context.messages().on(Release.TYPE, this::onRelease);
    }

    @Override
    public int departed(int ref, int to) {
        if (!isPinning) {
            return pins.add(0, to);
        }
        heap.addRoot(ref);
        countPin(ref, 1);
        return pins.add(ref, to);
    }

    @Override
    public void arrived(int from, long id, int pin, int ref, boolean isNewProxy) {
        int home = heap.home(ref);
        if (isNewProxy && from == home && !references.gate().isClosed(ref)) {
            // The home's own pin covers the time until it reads this, so no confirmation is needed.
            links.send(home, new Adopt(id, pin));
            return;
        }
        if (isNewProxy) {
            register(ref);
        }
        Registration pending = registering.isEmpty() ? null : registering.get(ref);
        if (pending == null) {
            links.send(from, new Unpin(pin));
        } else {
            pending.waiting.add(new SenderPin(from, pin));
        }
    }

    @Override
    public void declined(int from, long id, int pin) {
        links.send(from, new Unpin(pin));
    }

    @Override
    public void proxyFreed(int proxy) {
        assert !registering.containsKey(proxy) : "a proxy is a root until its home has confirmed it";
        release(heap.home(proxy), heap.id(proxy));
    }

    @Override
    public void register(int proxy) {
        // The proxy must outlive its registration, so that the confirmation still finds it.
        heap.addRoot(proxy);
        registering.put(proxy, new Registration(++registrations, new ArrayList<>(0)));
        links.send(heap.home(proxy), new Register(heap.id(proxy)));
    }

    @Override
    public boolean isRegistering(int ref) {
        return registering.containsKey(ref);
    }

    @Override
    public void release(int home, long id) {
        links.send(home, new Release(id));
    }

    @Override
    public void listen(RegistrationListener added) {
        listener = added;
    }

    @Override
    public BooleanSupplier pinsSoFar(IntList refs) {
        return pinWatches.watch(pinWatches.pinsOn(refs));
    }

    @Override
    public BooleanSupplier changeHomes(IntList refs, Runnable change) {
        IntList concerned = pinWatches.pinsOn(refs);
        concerned.forEach(pin -> countByHome(pins.ref(pin), -1));
        change.run();
        concerned.forEach(pin -> countByHome(pins.ref(pin), 1));
        return pinWatches.watch(concerned);
    }

    /** This life has one more proxy for an object of this node, or with -1 one fewer. */
    void countProxy(int holder, int change) {}

    private void onRegister(int from, Register register) {
        int ref = addHolder(from, register.id());
        RegistrationListener told = ref == References.FREED ? null : listener;
        if (told != null) {
            told.registering(ref, from);
        }
        links.send(from, new Registered(register.id()));
        if (told != null) {
            told.registered(ref, from);
        }
    }

    private void onAdopt(int from, Adopt adopt) {
        int ref = addHolder(from, adopt.id());
        if (listener != null && ref != References.FREED) {
            listener.registering(ref, from);
        }
        unpin(from, adopt.pin());
    }

    private void onRegistered(int from, Registered registered) {
        int proxy = heap.find(registered.id());
        if (!registering.containsKey(proxy)) {
            throw new ProtocolException(Ids.show(registered.id()) + " is not being registered");
        }
        finishRegistration(proxy);
    }

    private void onRelease(int from, Release release) {
        countProxy(from, -1);
        int ref = heap.find(release.id());
        if (ref != 0) {
            heap.removeRemoteBacklink(ref, from);
        }
    }

    /** An excluded home will never confirm, so a registration there counts as done. */
    @Override
    public void viewChanged() {
        for (int proxy : registering.keySet().toIntArray()) {
            if (references.isLost(proxy)) {
                finishRegistration(proxy);
            }
        }
    }

    @Override
    public long registrationsStarted() {
        return registrations;
    }

    @Override
    public boolean isRegisteredUpTo(long mark) {
        return registering.isEmpty() || registering.get(registering.firstIntKey()).serial > mark;
    }

    @Override
    public void barrierPassed() {
        for (int pin = 1; pin < pins.limit(); pin++) {
            if (pins.receiver(pin) != 0 && membership.isExcluded(pins.receiver(pin))) {
                unpin(pins.receiver(pin), pin);
            }
        }
    }

    /** Lets go of all that is pinned for this life. The pins keep their numbers, since the life may still answer. */
    final void emptyPinsFor(int life, IntConsumer beforeEach) {
        for (int pin = 1; pin < pins.limit(); pin++) {
            int ref = pins.receiver(pin) == life ? pins.empty(pin) : 0;
            if (ref != 0) {
                beforeEach.accept(ref);
                removePinRoot(ref);
            }
        }
    }

    @Override
    public boolean allowsReplicas() {
        return true;
    }

    @Override
    public boolean confirmsReferences() {
        return true;
    }

    @Override
    public int unconfirmedBy(int life) {
        return pins.countFor(life);
    }

    @Override
    public int waitingFor(int home) {
        return pinsByHome[Ids.node(home)];
    }

    @Override
    public int pins() {
        return pins.size() + registering.size();
    }

    private void unpin(int receiver, int pin) {
        int ref = pins.remove(pin, receiver);
        pinWatches.removed(pin);
        if (ref != 0) {
            removePinRoot(ref);
        }
    }

    private void removePinRoot(int ref) {
        countPin(ref, -1);
        heap.removeRoot(ref);
    }

    private void countPin(int ref, int change) {
        pinWatches.count(ref, change);
        countByHome(ref, change);
    }

    private void countByHome(int ref, int change) {
        if (heap.isProxy(ref)) {
            int home = Ids.node(heap.home(ref));
            pinsByHome[home] += change;
            assert pinsByHome[home] >= 0 : "more pins have gone than were made";
        }
    }

    /** Returns the object, or {@link References#FREED}. */
    private int addHolder(int holder, long id) {
        countProxy(holder, 1);
        int ref = references.require(id);
        if (ref != References.FREED) {
            heap.addRemoteBacklink(ref, holder);
        }
        return ref;
    }

    private void finishRegistration(int proxy) {
        for (SenderPin waiting : registering.remove(proxy).waiting) {
            links.send(waiting.sender, new Unpin(waiting.pin));
        }
        references.gate().open(proxy, AccessGate.Reason.UNCONFIRMED);
        heap.removeRoot(proxy);
    }
}
