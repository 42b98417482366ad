package dev.backchain.workload.trace;

import dev.backchain.cluster.OperationException;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.ObjectOperation.Acquire;
import dev.backchain.protocol.operation.ObjectOperation.Allocate;
import dev.backchain.protocol.operation.ObjectOperation.Drop;
import dev.backchain.protocol.operation.ObjectOperation.Send;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plays a few thousand lines at a time, on all nodes at once, with the same result as playing them one after another.
 *
 * <p>A window has four phases. First each home allocates the objects that the lines name, or acquires them by id. Then
 * it sends them to the nodes whose threads use them. Then come the stores, and last the drops. So nothing is dropped
 * before every earlier line holds what it needs. If different nodes store into one slot, those stores go in separate
 * rounds.
 */
final class ReplayWindow {
    /** An operation failed, for a reason that is no mistake in the trace. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Failure(String message) {
            super(message);
        }
    }

    /** A list of holds, each with its object and the line that needed it. */
    private static final class Holds {
        final List<TraceObject> objects = new ArrayList<>();
        final IntArrayList holds = new IntArrayList();
        final LongArrayList lines = new LongArrayList();

        void add(TraceObject object, int hold, long line) {
            objects.add(object);
            holds.add(hold);
            lines.add(line);
        }

        int size() {
            return holds.size();
        }

        void clear() {
            objects.clear();
            holds.clear();
            lines.clear();
        }
    }

    private record Store(
            long line,
            TraceObject parent,
            int parentHold,
            int slot,
            @Nullable TraceObject target,
            int targetHold) {}

    private final String file;
    private final Client client;
    private final int maxLines;
    private final long maxBytes;
    private final int[] lives;
    private final Holds atHome = new Holds();
    private final Holds elsewhere = new Holds();
    private final Holds dropCandidates = new Holds();
    private final List<List<Store>> rounds = new ArrayList<>();

    /** By object and slot, the round of the last store in the high half, and its node in the low half. */
    private final Long2LongOpenHashMap lastStores = new Long2LongOpenHashMap();

    private Batch drops;
    private Batch storing;
    private List<Store> storesUnderWay = List.of();
    private int windowNumber = 1;
    private int lines;
    private long bytes;

    /** A window keeps everything that its lines name alive, so it ends after so many lines or allocated bytes. */
    ReplayWindow(String file, Client client, int maxLines, long maxBytes) {
        this.file = file;
        this.client = client;
        this.maxLines = maxLines;
        this.maxBytes = maxBytes;
        this.drops = client.batch(0);
        this.storing = drops;
        this.lives = new int[client.nodeStates().nodes() + 1];
        for (int node = 1; node < lives.length; node++) {
            lives[node] = client.nodeStates().life(node);
        }
    }

    void allocate(long line, TraceObject object) {
        if (bytes > 0 && bytes + object.bytes > maxBytes) {
            play();
        }
        bytes += object.bytes;
        ensureHeld(line, object, object.home());
    }

    /** Makes sure that the node holds the object during this window, and returns that hold. */
    int ensureHeld(long line, TraceObject object, int node) {
        int hold = object.hold(node);
        if (dropIfUnrootedLater(object, hold) && object.handle(hold) == 0) {
            if (hold == 0) {
                atHome.add(object, hold, line);
            } else {
                ensureHeld(line, object, object.home());
                elsewhere.add(object, hold, line);
            }
        }
        return hold;
    }

    /**
     * Has the hold dropped at the end of the window, if it has no root then. Returns false if that was already
     * arranged.
     */
    boolean dropIfUnrootedLater(TraceObject object, int hold) {
        boolean first = object.markUsedIn(hold, windowNumber);
        if (first) {
            dropCandidates.add(object, hold, 0);
        }
        return first;
    }

    void store(long line, int node, TraceObject parent, int slot, @Nullable TraceObject target) {
        int round = 0;
        if (lives.length > 2) {
            long key = (long) parent.serial << 32 | slot;
            long last = lastStores.get(key);
            round = (int) (last >>> 32) + (last == 0 || (int) last == node ? 0 : 1);
            lastStores.put(key, (long) round << 32 | node);
        }
        if (round == rounds.size()) {
            rounds.add(new ArrayList<>());
        }
        int targetHold = target == null ? 0 : ensureHeld(line, target, node);
        rounds.get(round).add(new Store(line, parent, ensureHeld(line, parent, node), slot, target, targetHold));
    }

    void endLine() {
        if (++lines >= maxLines) {
            play();
        }
    }

    void finish() {
        play();
        awaitStores();
        client.await(drops);
    }

    private void play() {
        fetchAtHomes();
        sendToUsers();
        rounds.forEach(this::storeAll);
        dropUnrooted();
        atHome.clear();
        elsewhere.clear();
        dropCandidates.clear();
        rounds.clear();
        lastStores.clear();
        windowNumber++;
        lines = 0;
        bytes = 0;
    }

    private void fetchAtHomes() {
        Batch batch = client.batch(atHome.size());
        for (int i = 0; i < atHome.size(); i++) {
            TraceObject object = atHome.objects.get(i);
            if (object.id == 0) {
                batch.add(
                        lives[object.home()],
                        new Allocate(object.slots.length, object.bytes - 8 * object.slots.length));
            } else {
                object.acquiredLine = atHome.lines.getLong(i);
                batch.add(lives[object.home()], new Acquire(object.id));
            }
        }
        takeHandles(batch, atHome);
    }

    private void sendToUsers() {
        Batch batch = client.batch(elsewhere.size());
        for (int i = 0; i < elsewhere.size(); i++) {
            TraceObject object = elsewhere.objects.get(i);
            batch.add(lives[object.home()], new Send(object.handle(0), lives[object.node(elsewhere.holds.getInt(i))]));
        }
        takeHandles(batch, elsewhere);
    }

    private void takeHandles(Batch batch, Holds holds) {
        int failure = client.await(client.submit(batch)).results().firstFailure();
        if (failure >= 0) {
            throw failure(batch.results().status(failure), holds.lines.getLong(failure), holds.objects.get(failure));
        }
        for (int i = 0; i < holds.size(); i++) {
            holds.objects.get(i).id = batch.results().value(i);
            holds.objects
                    .get(i)
                    .setHandle(holds.holds.getInt(i), batch.results().handle(i));
        }
    }

    /** Only the next round waits for these stores. The drops need not, because a store keeps its own operands alive. */
    private void storeAll(List<Store> stores) {
        awaitStores();
        Batch batch = client.batch(stores.size());
        for (Store store : stores) {
            int target = store.target == null ? 0 : store.target.handle(store.targetHold);
            batch.add(
                    lives[store.parent.node(store.parentHold)],
                    new AccessOperation.Store(store.parent.handle(store.parentHold), Cell.slot(store.slot), target));
        }
        storing = client.submit(batch);
        storesUnderWay = stores;
    }

    private void awaitStores() {
        int failure = client.await(storing).results().firstFailure();
        if (failure >= 0) {
            Store store = storesUnderWay.get(failure);
            throw failure(storing.results().status(failure), store.line, store.parent);
        }
    }

    /** The drops are not waited for. Each node starts them before any operation of the next window. */
    private void dropUnrooted() {
        Batch batch = client.batch(dropCandidates.size());
        for (int i = 0; i < dropCandidates.size(); i++) {
            TraceObject object = dropCandidates.objects.get(i);
            int hold = dropCandidates.holds.getInt(i);
            if (object.roots(hold) == 0) {
                batch.add(lives[object.node(hold)], new Drop(object.handle(hold)));
                object.setHandle(hold, 0);
            }
        }
        drops = client.submit(batch);
    }

    private RuntimeException failure(Status status, long line, TraceObject object) {
        return status == Status.FREED
                ? unreachable(file, line, object)
                : new Failure(
                        file + ":" + line + ": " + OperationException.of(status).getMessage());
    }

    static InputException unreachable(String file, long line, TraceObject object) {
        return new InputException(file, line, "O" + object.name + " is used after it has become unreachable");
    }
}
