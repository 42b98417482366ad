package dev.backchain.workload.trace;

import dev.backchain.cluster.OperationException;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plays a few thousand lines at a time, on all nodes at once, with the result of playing them one after another.
 *
 * <p>First each home allocates, or acquires by id, whatever the lines name; then it sends that to the nodes whose
 * threads use it; then come the stores; and last the drops. So nothing is let go before every earlier line has hold of
 * it. Stores of different nodes into one slot go in separate rounds.
 */
final class Window {
    /** An operation failed, for a reason that is no mistake in the trace. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Failure(String message) {
            super(message);
        }
    }

    /** Holds of objects, each with the line that called for it. */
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
    private final Holds reviewed = new Holds();
    private final List<List<Store>> rounds = new ArrayList<>();

    /** By object serial and slot: the round and the node of the last store. */
    private final Long2LongOpenHashMap lastStores = new Long2LongOpenHashMap();

    private Batch drops;
    private Batch storing;
    private List<Store> storesUnderWay = List.of();
    private int number = 1;
    private int lines;
    private long bytes;

    /** It ends after so many lines or allocated bytes, since it keeps what they name alive until then. */
    Window(String file, Client client, int maxLines, long maxBytes) {
        this.file = file;
        this.client = client;
        this.maxLines = maxLines;
        this.maxBytes = maxBytes;
        this.drops = client.batch(0);
        this.storing = drops;
        this.lives = new int[client.roster().nodes() + 1];
        for (int node = 1; node < lives.length; node++) {
            lives[node] = client.roster().life(node);
        }
    }

    void allocate(long line, TraceObject object) {
        if (bytes > 0 && bytes + object.bytes > maxBytes) {
            play();
        }
        bytes += object.bytes;
        need(line, object, object.home());
    }

    /** Sees to it that the node holds the object during this window, and returns that hold. */
    int need(long line, TraceObject object, int node) {
        int hold = object.hold(node);
        if (review(object, hold) && object.handle(hold) == 0) {
            if (hold == 0) {
                atHome.add(object, hold, line);
            } else {
                need(line, object, object.home());
                elsewhere.add(object, hold, line);
            }
        }
        return hold;
    }

    /** The hold is dropped at the window's end if it has no root then. Returns whether that is news. */
    boolean review(TraceObject object, int hold) {
        boolean first = object.enlist(hold, number);
        if (first) {
            reviewed.add(object, hold, 0);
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
        int targetHold = target == null ? 0 : need(line, target, node);
        rounds.get(round).add(new Store(line, parent, need(line, parent, node), slot, target, targetHold));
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
        reviewed.clear();
        rounds.clear();
        lastStores.clear();
        number++;
        lines = 0;
        bytes = 0;
    }

    private void fetchAtHomes() {
        Batch batch = client.batch(atHome.size());
        for (int i = 0; i < atHome.size(); i++) {
            TraceObject object = atHome.objects.get(i);
            if (object.id == 0) {
                batch.allocate(lives[object.home()], object.slots.length, object.bytes - 8 * object.slots.length);
            } else {
                object.acquiredLine = atHome.lines.getLong(i);
                batch.acquire(lives[object.home()], object.id);
            }
        }
        takeHandles(batch, atHome);
    }

    private void sendToUsers() {
        Batch batch = client.batch(elsewhere.size());
        for (int i = 0; i < elsewhere.size(); i++) {
            TraceObject object = elsewhere.objects.get(i);
            batch.send(lives[object.home()], object.handle(0), lives[object.node(elsewhere.holds.getInt(i))]);
        }
        takeHandles(batch, elsewhere);
    }

    private void takeHandles(Batch batch, Holds holds) {
        int failure = client.await(client.submit(batch)).firstFailure();
        if (failure >= 0) {
            throw failure(batch.status(failure), holds.lines.getLong(failure), holds.objects.get(failure));
        }
        for (int i = 0; i < holds.size(); i++) {
            holds.objects.get(i).id = batch.value(i);
            holds.objects.get(i).setHandle(holds.holds.getInt(i), batch.handle(i));
        }
    }

    /** Only the next round waits for it: until a store is made, it keeps its own operands alive. */
    private void storeAll(List<Store> stores) {
        awaitStores();
        Batch batch = client.batch(stores.size());
        for (Store store : stores) {
            batch.set(
                    lives[store.parent.node(store.parentHold)],
                    store.parent.handle(store.parentHold),
                    store.slot,
                    store.target == null ? 0 : store.target.handle(store.targetHold));
        }
        storing = client.submit(batch);
        storesUnderWay = stores;
    }

    private void awaitStores() {
        int failure = client.await(storing).firstFailure();
        if (failure >= 0) {
            Store store = storesUnderWay.get(failure);
            throw failure(storing.status(failure), store.line, store.parent);
        }
    }

    /** Not waited for: each node starts these before anything of the next window. */
    private void dropUnrooted() {
        Batch batch = client.batch(reviewed.size());
        for (int i = 0; i < reviewed.size(); i++) {
            TraceObject object = reviewed.objects.get(i);
            int hold = reviewed.holds.getInt(i);
            if (object.roots(hold) == 0) {
                batch.drop(lives[object.node(hold)], object.handle(hold));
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
