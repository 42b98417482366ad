package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.INVALIDATE_VALUE;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntIterator;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads and stores on this node's own objects. A store takes effect only when no replica is left, so a replica always
 * shows the present value. Meanwhile, accesses to that object queue up.
 */
final class HomeAccess {
    private sealed interface Access {}

    private record Load(Caller caller, int cell) implements Access {}

    private record LoadBytes(Caller caller, int offset, int length) implements Access {}

    private static final class Store implements Access {
        final Caller caller;
        final int cell;
        final long value;
        final Update update;

        /** The sender's pin, until the reference in {@link #value} has been taken in. */
        int pin;

        /** What a slot is to point to, held by this store. */
        int target;

        /** Its place among all stores that have had to wait. */
        long serial;

        boolean refused;

        /** It has been answered, or is about to be. */
        boolean over;

        Store(Caller caller, int cell, long value, Update update, int pin, int target) {
            this.update = update;
            this.caller = caller;
            this.cell = cell;
            this.value = value;
            this.pin = pin;
            this.target = target;
        }
    }

    /** The accesses that wait for one object's replicas to go, or for memory. */
    private static final class Queue {
        final ArrayDeque<Access> accesses = new ArrayDeque<>(2);
        final IntSet replicaHolders = new IntArraySet();

        /** Whether it holds the object, as it must once an access waits. A collector's write keeps nothing alive. */
        boolean holds;

        /** Whether its first store waits for room in the heap. */
        boolean needsRoom;
    }

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final ObjectContents contents;
    private final AllocationRetryQueue starving;
    private final Int2ObjectLinkedOpenHashMap<Queue> queues = new Int2ObjectLinkedOpenHashMap<>(0);

    /** By silent life: the stores that wait for its replicas. */
    private final Int2IntOpenHashMap blocked = new Int2IntOpenHashMap(0);

    private long serials;

    HomeAccess(
            Heap heap, PeerLinks links, References references, ObjectContents contents, AllocationRetryQueue starving) {
        this.contents = contents;
        this.heap = heap;
        this.links = links;
        this.references = references;
        this.starving = starving;
    }

    void load(Caller caller, int ref, int cell) {
        Queue queue = queueOf(ref);
        if (queue == null || silentHolder(queue) != 0) {
            serve(caller, ref, cell, queue == null);
        } else {
            add(ref, queue, new Load(caller, cell));
        }
    }

    void loadBytes(Caller caller, int ref, int offset, int length) {
        Queue queue = queueOf(ref);
        if (queue == null || silentHolder(queue) != 0) {
            caller.answer(contents.readBytes(ref, offset, length));
        } else {
            add(ref, queue, new LoadBytes(caller, offset, length));
        }
    }

    /** The common case, which allocates nothing: returns false, with nothing done, when the store has to wait. */
    boolean storeAtOnce(int ref, int cell, long scalar, int target) {
        return !heap.isReplicated(ref) && queueOf(ref) == null && contents.write(ref, cell, scalar, target, Update.SET);
    }

    void store(Caller caller, int ref, int cell, long scalar, int target, Update update) {
        if (target != 0) {
            references.hold(target);
        }
        begin(ref, new Store(caller, cell, scalar, update, 0, target));
    }

    void onStore(RemoteCaller caller, int ref, int cell, long value, int pin, Update update) {
        begin(ref, new Store(caller, cell, value, update, pin, 0));
    }

    /** For a collector that writes to a live object. Returns how many replicas that costs. */
    int invalidate(int ref) {
        if (!heap.isReplicated(ref)) {
            return 0;
        }
        Queue queue = open(ref);
        int replicas = queue.replicaHolders.size();
        resume(ref, queue);
        return replicas;
    }

    void freeing(int ref) {
        if (!queues.isEmpty()) {
            queues.remove(ref);
        }
    }

    void onInvalidated(int from, long id) {
        links.answered(from);
        int ref = heap.find(id);
        Queue queue = queueOf(ref);
        if (queue != null && queue.replicaHolders.remove(from)) {
            resume(ref, queue);
        }
    }

    /** An excluded node's replica no longer counts. A silent one's holds up stores, but loads need not wait for it. */
    void peersChanged() {
        List<Queue> stuck = new ArrayList<>();
        for (int ref : queues.keySet().toIntArray()) {
            Queue queue = queues.get(ref);
            if (queue.replicaHolders.removeIf(links.membership()::isExcluded)) {
                resume(ref, queue);
            }
            if (silentHolder(queue) != 0) {
                serveLoads(ref, queue);
                stuck.add(queue);
            }
        }
        refuseExcess(stuck);
    }

    /** How many accesses to this object wait, and not for a silent node. */
    int moving(int ref) {
        Queue queue = queueOf(ref);
        return queue == null || silentHolder(queue) != 0 ? 0 : queue.accesses.size();
    }

    /** How many objects have accesses waiting, or replicas that are yet to go. */
    int queues() {
        return queues.size();
    }

    private void serveLoads(int ref, Queue queue) {
        for (int left = queue.accesses.size(); left > 0; left--) {
            Access access = queue.accesses.remove();
            if (!serveIfLoad(ref, access)) {
                queue.accesses.add(access);
            }
        }
    }

    private boolean serveIfLoad(int ref, Access access) {
        if (access instanceof Load load) {
            serve(load.caller, ref, load.cell, false);
        } else if (access instanceof LoadBytes load) {
            load.caller.answer(contents.readBytes(ref, load.offset, load.length));
        }
        return !(access instanceof Store);
    }

    /** Counts afresh, oldest first. */
    private void refuseExcess(List<Queue> stuck) {
        record Blocked(Store store, int holder) {}
        List<Blocked> stores = new ArrayList<>();
        for (Queue queue : stuck) {
            int holder = silentHolder(queue);
            queue.accesses.forEach(access -> stores.add(new Blocked((Store) access, holder)));
        }
        stores.sort(Comparator.comparingLong(one -> one.store.serial));
        blocked.clear();
        stores.forEach(one -> admit(one.store, one.holder));
        stuck.forEach(queue -> queue.accesses.removeIf(access -> ((Store) access).refused));
    }

    /** A window's worth of stores may wait for one silent life. Returns false if this one has been refused. */
    private boolean admit(Store store, int silentHolder) {
        if (silentHolder == 0 || blocked.get(silentHolder) < links.window()) {
            blocked.addTo(silentHolder, Update.weight(store.update));
            return true;
        }
        store.refused = true;
        giveBack(store);
        store.caller.answer(Status.UNREACHABLE, silentHolder, 0);
        return false;
    }

    /** Lets go of the target of a store that will not be made. */
    private void giveBack(Store store) {
        if (store.pin != 0 && !((RemoteCaller) store.caller).isExcluded()) {
            references.decline(((RemoteCaller) store.caller).life(), store.value, store.pin);
        }
        if (store.target != 0) {
            references.letGo(store.target);
        }
    }

    private @Nullable Queue queueOf(int ref) {
        return queues.isEmpty() ? null : queues.get(ref);
    }

    /** A silent life whose replica the queue waits for, or 0. */
    private int silentHolder(Queue queue) {
        for (IntIterator lives = queue.replicaHolders.iterator(); lives.hasNext(); ) {
            int life = lives.nextInt();
            if (links.isSilent(life)) {
                return life;
            }
        }
        return 0;
    }

    private void serve(Caller caller, int ref, int cell, boolean mayReplicate) {
        int target = contents.target(ref, cell);
        long value = contents.value(ref, cell);
        references.report(Event.LOADED, ref, cell, value);
        if (caller instanceof RemoteCaller reader) {
            // First, because a collector's barrier may answer the pin by invalidating this very object.
            int pin = reader.pin(target);
            int entry = mayReplicate && queueOf(ref) == null && references.allowsReplicas()
                    ? heap.remoteBacklinks().find(ref, reader.life())
                    : 0;
            if (entry != 0) {
                heap.remoteBacklinks().setReplica(entry, true);
                heap.setReplicated(ref, true);
            }
            reader.send(Status.OK, value, pin, entry != 0);
        } else {
            caller.answer(Status.OK, value, target);
        }
    }

    /** A compare-and-set that misses only reads, so the replicas may stay. */
    private void begin(int ref, Store store) {
        if (queueOf(ref) != null
                || (heap.isReplicated(ref) && !contents.misses(ref, store.cell, store.update))
                || !attempt(ref, store, false)) {
            enqueue(ref, store);
        }
    }

    private void enqueue(int ref, Store store) {
        Queue before = queueOf(ref);
        Queue queue = before != null ? before : open(ref);
        store.serial = ++serials;
        if (admit(store, silentHolder(queue))) {
            add(ref, queue, store);
        }
        if (before == null) {
            resume(ref, queue);
        } else if (queue.needsRoom && !store.refused) {
            awaitRoom(ref, queue, store);
        }
    }

    private void add(int ref, Queue queue, Access access) {
        if (!queue.holds) {
            queue.holds = true;
            references.hold(ref);
        }
        queue.accesses.add(access);
    }

    /** No replica is granted while the queue lasts, so one round of invalidations does for all its stores. */
    private Queue open(int ref) {
        Queue queue = new Queue();
        queues.put(ref, queue);
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int entry = remote.first(ref); entry != 0; entry = remote.next(entry)) {
            if (remote.hasReplica(entry) && !links.membership().isExcluded(remote.holder(entry))) {
                queue.replicaHolders.add(remote.holder(entry));
                links.ask(remote.holder(entry), INVALIDATE_VALUE, 1).put(heap.id(ref));
            }
            remote.setReplica(entry, false);
        }
        heap.setReplicated(ref, false);
        return queue;
    }

    private void resume(int ref, Queue queue) {
        if (queue.replicaHolders.isEmpty() && !drain(ref, queue, 0)) {
            queue.needsRoom = true;
            for (Access access : queue.accesses) {
                if (access instanceof Store store) {
                    awaitRoom(ref, queue, store);
                }
            }
        }
    }

    /** Each store waits by itself, so that it gets its full time and is not refused along with an earlier one. */
    private void awaitRoom(int ref, Queue queue, Store store) {
        starving.add(lastTry -> {
            if (!store.over) {
                drain(ref, queue, lastTry ? store.serial : 0);
            }
            return store.over;
        });
    }

    /** Returns whether the queue is empty now. For the stores up to {@code lastTrySerial}, it is the last try. */
    private boolean drain(int ref, Queue queue, long lastTrySerial) {
        for (Access access; (access = queue.accesses.peek()) != null; queue.accesses.remove()) {
            if (!serveIfLoad(ref, access) && access instanceof Store store) {
                store.over = attempt(ref, store, store.serial <= lastTrySerial);
                if (!store.over) {
                    return false;
                }
            }
        }
        queues.remove(ref);
        if (queue.holds) {
            references.letGo(ref);
        }
        return true;
    }

    private boolean attempt(int ref, Store store, boolean lastTry) {
        boolean reads = store.update instanceof Update.Compare || store.update instanceof Update.Add;
        long found = reads ? contents.value(ref, store.cell) : 0;
        if (contents.misses(ref, store.cell, store.update)) {
            references.report(Event.LOADED, ref, store.cell, found);
            giveBack(store);
            store.caller.answer(Status.OK, found, 0);
            return true;
        }
        Status status = store.pin == 0 ? Status.OK : takeIn(store, (RemoteCaller) store.caller, lastTry);
        if (status == Status.OK && !contents.write(ref, store.cell, store.value, store.target, store.update)) {
            status = Status.OUT_OF_MEMORY;
        }
        if (status == Status.OUT_OF_MEMORY && !lastTry) {
            return false;
        }
        if (store.target != 0) {
            references.letGo(store.target);
        }
        if (status == Status.OUT_OF_MEMORY) {
            starving.refuse(store.caller);
        } else {
            store.caller.answer(status, status == Status.OK ? found : 0, 0);
        }
        return true;
    }

    private Status takeIn(Store store, RemoteCaller sender, boolean lastTry) {
        if (sender.isExcluded()) {
            return Status.LOST;
        }
        int arrival = references.arrive(sender.life(), store.value, store.pin);
        if (arrival > 0) {
            store.pin = 0;
            store.target = arrival;
            return Status.OK;
        }
        if (arrival == References.NO_ROOM && lastTry) {
            references.decline(sender.life(), store.value, store.pin);
        }
        return References.failure(arrival);
    }
}
