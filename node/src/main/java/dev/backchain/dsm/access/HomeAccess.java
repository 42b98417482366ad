package dev.backchain.dsm.access;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage.Invalidate;
import dev.backchain.protocol.message.AccessMessage.Invalidated;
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
 * Orders the loads and stores on this node's own objects. A store takes effect only when no replica is left, so a replica
 * always shows the present value. Meanwhile, accesses to that object queue up.
 */
public final class HomeAccess {
    private sealed interface Access {}

    private record Load(Caller caller, Cell cell) implements Access {}

    private record LoadBytes(Caller caller, int offset, int length) implements Access {}

    private static final class Store implements Access {
        final Caller caller;
        final Update update;

        /** The reference that another node has sent for a slot. The pin is 0 once that has been taken in. */
        long targetId;

        int pin;

        /** What a slot is to point to, held by this store. */
        int target;

        /** Its place among all stores that have had to wait. */
        long serial;

        boolean isAnswered;

        Store(Caller caller, Update update) {
            this.caller = caller;
            this.update = update;
        }
    }

    /** The accesses that wait for one object's replicas to go, or for memory. */
    private static final class Queue {
        final ArrayDeque<Access> accesses = new ArrayDeque<>(2);
        final IntSet replicaHolders = new IntArraySet();

        /** The object is held once an access waits. A queue that only a collector's write has opened keeps nothing alive. */
        boolean holdsObject;

        /** Whether its first store waits for room in the heap. */
        boolean needsRoom;
    }

    private final Heap heap;
    private final PeerLinks links;
    private final EventReporter events;
    private final References references;
    private final ObjectContents contents;
    private final AllocationRetryQueue retries;
    private final Int2ObjectLinkedOpenHashMap<Queue> queues = new Int2ObjectLinkedOpenHashMap<>(0);

    /** By silent life: the weight of the stores that wait for its replicas. */
    private final Int2IntOpenHashMap blockedWeights = new Int2IntOpenHashMap(0);

    private long lastSerial;

    public HomeAccess(
            MemoryContext context, References references, ObjectContents contents, AllocationRetryQueue retries) {
        this.heap = context.heap();
        this.links = context.links();
        this.events = context.events();
        this.references = references;
        this.contents = contents;
        this.retries = retries;
        context.messages().on(Invalidated.TYPE, this::onInvalidated);
    }

    public void load(Caller caller, int ref, Cell cell) {
        Queue queue = queueOf(ref);
        if (queue == null || silentHolder(queue) != 0) {
            answerLoad(caller, ref, cell, queue == null);
        } else {
            add(ref, queue, new Load(caller, cell));
        }
    }

    /** Answers once the word does not hold {@code from}. The first look waits behind the stores that came before. */
    public void awaitChange(Caller caller, int ref, Cell word, long from) {
        Caller firstLook = contents.watches().add(caller, ref, word.index(), from);
        Queue queue = queueOf(ref);
        // The object may be garbage already, so this must not be the access that makes a queue hold it.
        if (queue != null && queue.holdsObject) {
            load(firstLook, ref, word);
        } else {
            answerLoad(firstLook, ref, word, false);
        }
    }

    public void loadBytes(Caller caller, int ref, int offset, int length) {
        Queue queue = queueOf(ref);
        if (queue == null || silentHolder(queue) != 0) {
            caller.answer(contents.readBytes(ref, offset, length));
        } else {
            add(ref, queue, new LoadBytes(caller, offset, length));
        }
    }

    /** For a client of this node. {@code target} is what a slot is to point to, or 0. */
    public void store(Caller caller, int ref, Update update, int target) {
        // The client's own handle holds the target for as long as a store takes that does not wait.
        boolean needNotWait = update instanceof Update.Set && !heap.isReplicated(ref) && queueOf(ref) == null;
        if (needNotWait && contents.write(ref, update, target)) {
            caller.answer(Status.OK);
            return;
        }
        Store store = new Store(caller, update);
        store.target = target;
        if (target != 0) {
            references.hold(target);
        }
        begin(ref, store);
    }

    /** If {@code pin} is not 0, a slot is to point to the object {@code targetId}, which may still need a proxy. */
    void storeFromPeer(RemoteCaller caller, int ref, Update update, long targetId, int pin) {
        Store store = new Store(caller, update);
        store.targetId = targetId;
        store.pin = pin;
        begin(ref, store);
    }

    /** For a collector that writes to a live object. Returns how many replicas that costs. */
    public int invalidate(int ref) {
        if (!heap.isReplicated(ref)) {
            return 0;
        }
        Queue queue = openQueue(ref);
        int replicas = queue.replicaHolders.size();
        resume(ref, queue);
        return replicas;
    }

    public void freeing(int ref) {
        if (!queues.isEmpty()) {
            queues.remove(ref);
        }
    }

    /** An excluded node's replica no longer counts. A silent one's holds up stores, but loads need not wait for it. */
    public void peersChanged() {
        List<Queue> blocked = new ArrayList<>();
        for (int ref : queues.keySet().toIntArray()) {
            Queue queue = queues.get(ref);
            if (queue.replicaHolders.removeIf(links.membership()::isExcluded)) {
                resume(ref, queue);
            }
            if (silentHolder(queue) != 0) {
                answerLoads(ref, queue);
                blocked.add(queue);
            }
        }
        refuseExcess(blocked);
    }

    /** How many accesses to this object wait, and will end without an answer from any silent node. */
    public int unblockedAccesses(int ref) {
        Queue queue = queueOf(ref);
        return queue == null || silentHolder(queue) != 0 ? 0 : queue.accesses.size();
    }

    /** Whether no access to this object waits. */
    public boolean isIdle(int ref) {
        return queueOf(ref) == null;
    }

    /** How many objects have accesses waiting, or replicas that are yet to go. */
    public int queues() {
        return queues.size();
    }

    private void onInvalidated(int from, Invalidated invalidated) {
        links.answered(from);
        int ref = heap.find(invalidated.id());
        Queue queue = queueOf(ref);
        if (queue != null && queue.replicaHolders.remove(from)) {
            resume(ref, queue);
        }
    }

    private void answerLoads(int ref, Queue queue) {
        for (int left = queue.accesses.size(); left > 0; left--) {
            Access access = queue.accesses.remove();
            if (!answerIfLoad(ref, access)) {
                queue.accesses.add(access);
            }
        }
    }

    private boolean answerIfLoad(int ref, Access access) {
        if (access instanceof Load load) {
            answerLoad(load.caller, ref, load.cell, false);
        } else if (access instanceof LoadBytes load) {
            load.caller.answer(contents.readBytes(ref, load.offset, load.length));
        }
        return !(access instanceof Store);
    }

    /** Counts again what waits for each silent life, and refuses the newest stores if that is too much. */
    private void refuseExcess(List<Queue> blocked) {
        record BlockedStore(Store store, int holder) {}
        List<BlockedStore> stores = new ArrayList<>();
        for (Queue queue : blocked) {
            int holder = silentHolder(queue);
            queue.accesses.forEach(access -> stores.add(new BlockedStore((Store) access, holder)));
        }
        stores.sort(Comparator.comparingLong(one -> one.store.serial));
        blockedWeights.clear();
        stores.forEach(one -> admit(one.store, one.holder));
        blocked.forEach(queue -> queue.accesses.removeIf(access -> ((Store) access).isAnswered));
    }

    /** A window's worth of stores may wait for one silent life. Returns false if this one has been refused. */
    private boolean admit(Store store, int silentHolder) {
        if (silentHolder == 0 || blockedWeights.get(silentHolder) < links.window()) {
            blockedWeights.addTo(silentHolder, store.update.weight());
            return true;
        }
        store.isAnswered = true;
        giveUpTarget(store);
        store.caller.answer(Status.UNREACHABLE, silentHolder, 0);
        return false;
    }

    /** For a store that will not be made. */
    private void giveUpTarget(Store store) {
        if (store.pin != 0 && !((RemoteCaller) store.caller).isExcluded()) {
            references.decline(((RemoteCaller) store.caller).life(), store.targetId, store.pin);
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

    private void answerLoad(Caller caller, int ref, Cell cell, boolean mayReplicate) {
        int target = contents.target(ref, cell);
        long value = contents.value(ref, cell);
        events.report(Event.LOADED, ref, cell.code(), value);
        if (caller instanceof RemoteCaller reader) {
            // The pin comes first, because a collector's barrier may react to it by invalidating this very object.
            int pin = reader.pin(target);
            int entry = mayReplicate
                            && queueOf(ref) == null
                            && references.protocol().allowsReplicas()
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

    /** A compare-and-set that fails only reads, so the replicas may stay. */
    private void begin(int ref, Store store) {
        if (queueOf(ref) != null
                || (heap.isReplicated(ref) && !contents.isMismatch(ref, store.update))
                || !attempt(ref, store, false)) {
            enqueue(ref, store);
        }
    }

    private void enqueue(int ref, Store store) {
        Queue before = queueOf(ref);
        Queue queue = before != null ? before : openQueue(ref);
        store.serial = ++lastSerial;
        boolean isAdmitted = admit(store, silentHolder(queue));
        if (isAdmitted) {
            add(ref, queue, store);
        }
        if (before == null) {
            resume(ref, queue);
        } else if (queue.needsRoom && isAdmitted) {
            awaitRoom(ref, queue, store);
        }
    }

    private void add(int ref, Queue queue, Access access) {
        if (!queue.holdsObject) {
            queue.holdsObject = true;
            references.hold(ref);
        }
        queue.accesses.add(access);
    }

    /** No replica is granted while the queue lasts, so one round of invalidations serves all its stores. */
    private Queue openQueue(int ref) {
        assert queueOf(ref) == null : "an object with a queue has no replicas to invalidate";
        Queue queue = new Queue();
        queues.put(ref, queue);
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int entry = remote.first(ref); entry != 0; entry = remote.next(entry)) {
            if (remote.hasReplica(entry) && !links.membership().isExcluded(remote.holder(entry))) {
                queue.replicaHolders.add(remote.holder(entry));
                links.ask(remote.holder(entry), new Invalidate(heap.id(ref)));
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
        retries.add(lastTry -> {
            if (!store.isAnswered) {
                drain(ref, queue, lastTry ? store.serial : 0);
            }
            return store.isAnswered;
        });
    }

    /** Returns whether the queue is empty now. For the stores up to {@code lastTrySerial}, it is the last try. */
    private boolean drain(int ref, Queue queue, long lastTrySerial) {
        assert queue.replicaHolders.isEmpty() : "stores wait until every replica is gone";
        for (Access access; (access = queue.accesses.peek()) != null; queue.accesses.remove()) {
            if (!answerIfLoad(ref, access) && access instanceof Store store) {
                store.isAnswered = attempt(ref, store, store.serial <= lastTrySerial);
                if (!store.isAnswered) {
                    return false;
                }
            }
        }
        queues.remove(ref);
        if (queue.holdsObject) {
            references.letGo(ref);
        }
        return true;
    }

    /** Returns whether the store has been answered. Otherwise it needs room in the heap. */
    private boolean attempt(int ref, Store store, boolean lastTry) {
        long result = contents.result(ref, store.update);
        if (store.update instanceof Update.Compare compare && result != compare.expected()) {
            events.report(Event.LOADED, ref, compare.cell().code(), result);
            giveUpTarget(store);
            store.caller.answer(Status.OK, result, 0);
            return true;
        }
        Status status = store.pin == 0 ? Status.OK : takeInTarget(store, (RemoteCaller) store.caller, lastTry);
        if (status == Status.OK && !contents.write(ref, store.update, store.target)) {
            status = Status.OUT_OF_MEMORY;
        }
        if (status == Status.OUT_OF_MEMORY && !lastTry) {
            return false;
        }
        if (store.target != 0) {
            references.letGo(store.target);
        }
        if (status == Status.OUT_OF_MEMORY) {
            retries.refuse(store.caller);
        } else {
            store.caller.answer(status, status == Status.OK ? result : 0, 0);
        }
        return true;
    }

    private Status takeInTarget(Store store, RemoteCaller sender, boolean lastTry) {
        if (sender.isExcluded()) {
            return Status.LOST;
        }
        int arrival = references.arrive(sender.life(), store.targetId, store.pin);
        if (arrival > 0) {
            store.pin = 0;
            store.target = arrival;
            return Status.OK;
        }
        if (arrival == References.NO_ROOM && lastTry) {
            references.decline(sender.life(), store.targetId, store.pin);
        }
        return References.failure(arrival);
    }
}
