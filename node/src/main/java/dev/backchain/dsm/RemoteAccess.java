package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ADD_VALUE;
import static dev.backchain.protocol.wire.RecordKind.BIND_VALUE;
import static dev.backchain.protocol.wire.RecordKind.COMPARE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.FETCH_VALUE;
import static dev.backchain.protocol.wire.RecordKind.INVALIDATED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.LOAD_VALUE;
import static dev.backchain.protocol.wire.RecordKind.READ_BYTES_VALUE;
import static dev.backchain.protocol.wire.RecordKind.STORE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.WRITE_BYTES_VALUE;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** This node's use of other nodes' objects: what it has asked of their homes, and the replicas that it keeps. */
final class RemoteAccess {
    /** A replica holds the cells that were read, up to this many. Slots are kept as ids, and keep nothing alive. */
    private static final int REPLICA_CELLS = 256;

    /** What a replica takes in the JVM, and each of its cells. */
    private static final int REPLICA_BYTES = 128;

    private static final int CELL_BYTES = 32;

    /** {@code weight} is its share of the window, which is 0 if a pin stands for it. */
    private record Request(int home, int kind, int proxy, int cell, int weight, Caller caller) {}

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final AllocationRetryQueue starving;
    private final List<@Nullable Request> open = new ArrayList<>();
    private final IntArrayList vacant = new IntArrayList();
    private final int[] unpinnedByNode;
    private final int[] storesByNode;
    private final Int2ObjectMap<Int2LongMap> replicas = new Int2ObjectOpenHashMap<>(0);

    private final Quota replicaQuota;

    RemoteAccess(Heap heap, PeerLinks links, References references, AllocationRetryQueue starving) {
        this.replicaQuota = new Quota(NodeLimits.REPLICA_BYTES, heap.space().jvm());
        this.heap = heap;
        this.links = links;
        this.references = references;
        this.starving = starving;
        this.unpinnedByNode = new int[links.membership().nodes() + 1];
        this.storesByNode = new int[unpinnedByNode.length];
    }

    void load(Caller caller, int proxy, int cell) {
        askHome(LOAD_VALUE, 1, proxy, cell, 1, caller).put(cell);
    }

    void loadBytes(Caller caller, int proxy, int offset, int length) {
        askHome(READ_BYTES_VALUE, 2, proxy, 0, NodeLimits.weight(Math.min(length, Cells.MAX_BYTES)), caller)
                .put(offset)
                .put(length);
    }

    /** The value is {@code target} for a slot, and {@code scalar} for a word. */
    void store(Caller caller, int proxy, int cell, long scalar, int target, Update update) {
        if (update instanceof Update.Add) {
            askHome(ADD_VALUE, 2, proxy, cell, 1, caller).put(cell).put(scalar);
        } else if (update instanceof Update.Bytes patch) {
            askHome(
                            WRITE_BYTES_VALUE,
                            2 + Records.wordsFor(patch.bytes().length),
                            proxy,
                            cell,
                            Update.weight(patch),
                            caller)
                    .put(patch.offset())
                    .put(patch.bytes().length)
                    .putBytes(patch.bytes());
        } else if (update instanceof Update.Compare compare) {
            carry(COMPARE_VALUE, 1, caller, proxy, cell, scalar, target).put(compare.expected());
        } else {
            carry(STORE_VALUE, 0, caller, proxy, cell, scalar, target);
        }
    }

    void bind(Caller caller, int proxy, String name, long time) {
        askHome(BIND_VALUE, 2, proxy, 0, NodeLimits.weight(name.length()), caller)
                .put(name)
                .put(time);
    }

    void fetch(Caller caller, int home, String name, long time) {
        links.send(home, FETCH_VALUE, 3)
                .put(add(new Request(home, FETCH_VALUE, 0, 0, NodeLimits.weight(name.length()), caller)))
                .put(name)
                .put(time);
    }

    void onAnswer(int from, RecordReader answer) {
        int number = answer.number(0);
        Status status = Status.of(answer.number(1));
        long value = answer.word(2);
        int pin = answer.number(3);
        boolean replicate = answer.word(4) != 0;
        Request request = number < open.size() ? open.get(number) : null;
        if (request == null || request.home != from) {
            throw new ProtocolException("an answer to nothing that was asked");
        }
        if (replicate && request.kind == LOAD_VALUE) {
            keepInReplica(request.proxy, request.cell, value);
        }
        if (request.kind == READ_BYTES_VALUE && status == Status.OK) {
            request.caller.answer(answer.bytes(5, answer.number(2)));
        } else if (pin == 0) {
            request.caller.answer(status, value, 0);
        } else {
            deliver(request.caller, from, value, pin);
        }
        remove(number, request);
    }

    /** A cell that finds no room is read at the home again next time. */
    private void keepInReplica(int proxy, int cell, long value) {
        if (!replicaQuota.hasRoomFor(REPLICA_BYTES + CELL_BYTES)) {
            return;
        }
        Int2LongMap replica = replicas.get(proxy);
        if (replica == null || replica.size() == REPLICA_CELLS) {
            dropReplica(proxy);
            replica = new Int2LongOpenHashMap(2);
            replicas.put(proxy, replica);
            replicaQuota.add(REPLICA_BYTES);
        }
        replicaQuota.add(replica.containsKey(cell) ? 0 : CELL_BYTES);
        replica.put(cell, value);
    }

    /** Hands a reference that another node has sent to whoever is to hold it, as soon as its proxy finds room. */
    void deliver(Caller caller, int from, long id, int pin) {
        // A bad id is refused now, while there is a sender to blame.
        links.membership().learn(Ids.home(id));
        if (!tryDeliver(caller, from, id, pin, false)) {
            starving.add(lastTry -> tryDeliver(caller, from, id, pin, lastTry));
        }
    }

    private boolean tryDeliver(Caller caller, int from, long id, int pin, boolean lastTry) {
        if (links.membership().isExcluded(from)) {
            caller.answer(Status.LOST);
            return true;
        }
        int ref = references.arrive(from, id, pin);
        if (ref == References.NO_ROOM && !lastTry) {
            return false;
        }
        if (ref == References.NO_ROOM) {
            references.decline(from, id, pin);
            starving.refuse(caller);
            return true;
        }
        answerArrival(caller, id, ref);
        if (ref > 0) {
            references.letGo(ref);
        }
        return true;
    }

    /** {@code ref} is what {@link References#arrive} has returned. */
    static void answerArrival(Caller caller, long id, int ref) {
        if (ref > 0 || ref == References.LOST) {
            caller.answer(Status.OK, id, ref);
        } else {
            caller.answer(References.failure(ref));
        }
    }

    void onInvalidate(int from, long id) {
        dropReplica(heap.find(id));
        links.send(from, INVALIDATED_VALUE, 1).put(id);
    }

    void dropReplica(int proxy) {
        Int2LongMap replica = replicas.isEmpty() ? null : replicas.remove(proxy);
        if (replica != null) {
            replicaQuota.add(-REPLICA_BYTES - (long) CELL_BYTES * replica.size());
        }
    }

    void viewChanged() {
        Arrays.stream(replicas.keySet().toIntArray()).filter(references::isLost).forEach(this::dropReplica);
        for (int number = 0; number < open.size(); number++) {
            Request request = open.get(number);
            if (request != null && links.membership().isExcluded(request.home)) {
                request.caller.answer(Status.LOST);
                remove(number, request);
            }
        }
    }

    int size() {
        return open.size() - vacant.size();
    }

    /** The weight of the open requests to this life that no pin stands for. */
    int unpinnedFor(int life) {
        return unpinnedByNode[Ids.node(life)];
    }

    int replicas() {
        return replicas.size();
    }

    boolean loadFromReplica(Caller caller, int proxy, int cell) {
        Int2LongMap replica = replicas.get(proxy);
        // A load must not overtake this node's own stores.
        if (replica == null || !replica.containsKey(cell) || storesByNode[Ids.homeNode(heap.id(proxy))] > 0) {
            return false;
        }
        long value = replica.get(cell);
        int target = 0;
        if (Cells.isSlot(cell) && value != 0) {
            // An id alone is no reference: with no proxy for it, the home has to pin and send it.
            target = heap.find(value);
            if (target == 0 || heap.isDying(target)) {
                return false;
            }
        }
        references.report(Event.LOADED, proxy, cell, value);
        caller.answer(Status.OK, value, target);
        return true;
    }

    private Records carry(int kind, int moreWords, Caller caller, int proxy, int cell, long scalar, int target) {
        int pin = target == 0 ? 0 : references.depart(target, Ids.home(heap.id(proxy)));
        return askHome(kind, 3 + moreWords, proxy, cell, pin == 0 ? 1 : 0, caller)
                .put(cell)
                .put(target == 0 ? scalar : heap.id(target))
                .put(pin);
    }

    private Records askHome(int kind, int moreWords, int proxy, int cell, int weight, Caller caller) {
        long id = heap.id(proxy);
        references.hold(proxy);
        return links.send(Ids.home(id), kind, 2 + moreWords)
                .put(add(new Request(Ids.home(id), kind, proxy, cell, weight, caller)))
                .put(id);
    }

    private int add(Request request) {
        count(request, 1);
        if (vacant.isEmpty()) {
            open.add(request);
            return open.size() - 1;
        }
        int number = vacant.popInt();
        open.set(number, request);
        return number;
    }

    private void remove(int number, Request request) {
        open.set(number, null);
        vacant.add(number);
        count(request, -1);
        if (request.proxy != 0) {
            references.letGo(request.proxy);
        }
    }

    private void count(Request request, int change) {
        unpinnedByNode[Ids.node(request.home)] += request.weight * change;
        if (request.kind == STORE_VALUE
                || request.kind == COMPARE_VALUE
                || request.kind == ADD_VALUE
                || request.kind == WRITE_BYTES_VALUE) {
            storesByNode[Ids.node(request.home)] += change;
        }
    }
}
