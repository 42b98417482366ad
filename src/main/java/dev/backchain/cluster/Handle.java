package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One node's hold on an object, which may live on any node. It is a root until it is closed.
 *
 * <p>Reads and writes of one object are linearizable. Each method waits for its operation and throws {@link
 * OperationException} if that fails; its {@code Async} twin returns at once. All throw {@link IllegalStateException} at
 * once on a closed handle, and are safe to call from many threads.
 */
public final class Handle implements AutoCloseable {
    private final Client client;
    private final int life;
    private final int number;
    private final ObjectId id;
    private volatile boolean closed;

    /** The handle that a batch of one operation has brought. */
    Handle(Client client, Batch batch) {
        this.client = client;
        this.life = batch.answerer(0);
        this.number = batch.handle(0);
        this.id = new ObjectId(batch.value(0));
    }

    /** The object's id, also after the handle is closed. */
    public ObjectId id() {
        return id;
    }

    /** The node that holds this handle. */
    public int node() {
        return Ids.node(life);
    }

    /** Returns a new handle of another node on the same object. This one stays open. */
    public Handle send(int node) {
        return sendAsync(node).awaitOrAbandon();
    }

    /** Starts a {@link #send}. */
    public Pending<Handle> sendAsync(int node) {
        int to = client.roster().life(Cluster.checkNode(client, node));
        Batch batch = begin();
        batch.send(life, number, to);
        return new Pending<>(
                client, Edge.start(client, batch, node, this::checkOpen), done -> new Handle(client, done));
    }

    /** Points a slot to {@code target}, which this handle's node must hold, or to null. */
    public void set(int slot, @Nullable Handle target) {
        setAsync(slot, target).await();
    }

    /** Starts a {@link #set}. */
    public Pending<@Nullable Void> setAsync(int slot, @Nullable Handle target) {
        if (target != null && (target.life != life || !target.client.equals(client))) {
            throw new IllegalArgumentException(
                    "node " + node() + " does not hold the handle " + target + "; send it there first");
        }
        return store(slotCell(slot), 0, target);
    }

    /** Returns a new handle on what a slot points to; empty if that is null. */
    public Optional<Handle> get(int slot) {
        return getAsync(slot).awaitOrAbandon();
    }

    /** Starts a {@link #get}. */
    public Pending<Optional<Handle>> getAsync(int slot) {
        return load(
                slotCell(slot),
                batch -> batch.handle(0) == 0 ? Optional.empty() : Optional.of(new Handle(client, batch)));
    }

    /** Writes the first scalar word. */
    public void write(long value) {
        write(0, value);
    }

    /** Writes one of the object's 64-bit scalar words. */
    public void write(int word, long value) {
        writeAsync(word, value).await();
    }

    /** Starts a {@link #write(int, long)}. */
    public Pending<@Nullable Void> writeAsync(int word, long value) {
        return store(wordCell(word), value, null);
    }

    /** Reads the first scalar word. */
    public long read() {
        return read(0);
    }

    /** Reads one of the object's 64-bit scalar words; each is 0 at first. */
    public long read(int word) {
        return readAsync(word).await();
    }

    /** Starts a {@link #read(int)}. */
    public Pending<Long> readAsync(int word) {
        return load(wordCell(word), batch -> batch.value(0));
    }

    /** Makes the object a root under this name, in place of what was bound to it. */
    public void bind(String name) {
        bindAsync(name).await();
    }

    /** Starts a {@link #bind}. */
    public Pending<@Nullable Void> bindAsync(String name) {
        Batch batch = begin();
        Edge.start(client, batch, Client.ALL_NODES, () -> {
            checkOpen();
            batch.bind(life, number, ClusterNode.checkName(name), client.stamp());
        });
        return Pending.withoutResult(client, batch);
    }

    /** Gives the handle up, after the operations that were started on it. Never waits; closing twice does nothing. */
    @Override
    public void close() {
        client.run(() -> {
            if (!closed) {
                closed = true;
                client.drop(life, number);
            }
        });
    }

    @Override
    public String toString() {
        return id + " on node " + node();
    }

    private static int slotCell(int slot) {
        return Cells.slot(Objects.checkIndex(slot, Limits.MAX_SLOTS));
    }

    private static int wordCell(int word) {
        return Cells.word(Objects.checkIndex(word, Limits.MAX_SCALAR_BYTES / Long.BYTES));
    }

    private <T> Pending<T> load(int cell, Function<Batch, T> reader) {
        Batch batch = begin();
        batch.load(life, number, cell);
        return new Pending<>(client, Edge.start(client, batch, id.home(), this::checkOpen), reader);
    }

    /** Stores {@code target}, or if that is null {@code value}. */
    private Pending<@Nullable Void> store(int cell, long value, @Nullable Handle target) {
        Batch batch = begin();
        batch.store(life, number, cell, target == null ? value : target.number);
        Edge.start(client, batch, id.home(), () -> {
            checkOpen();
            if (target != null) {
                target.checkOpen();
            }
        });
        return Pending.withoutResult(client, batch);
    }

    /** The submission checks again, in step with {@link #close}: the number of a closed handle is soon another's. */
    private Batch begin() {
        checkOpen();
        return client.batch(1);
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("the handle " + this + " is closed");
        }
    }
}
