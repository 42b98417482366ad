package dev.backchain.cluster;

import dev.backchain.cluster.OperationDescription.Deed;
import dev.backchain.config.Limits;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One node's hold on an object, which may live on any node. It is a root until it is closed.
 *
 * <p>Reads, writes and atomic updates of one object are linearizable, and each takes effect at most once. Each method waits for its operation and throws {@link
 * OperationException} if that fails; its {@code Async} twin returns at once. All throw {@link IllegalStateException} at
 * once on a closed handle, and {@link IndexOutOfBoundsException} for a slot, word or byte that the object lacks. All are safe to call from many threads.
 */
public final class Handle implements AutoCloseable {
    private final Client client;
    private final int life;
    private final long id;

    /** 0 once it is closed. It changes only under the client's lock: the number of a closed handle is soon another's. */
    private volatile int number;

    Handle(Client client, int life, long id, int number) {
        this.client = client;
        this.life = life;
        this.id = id;
        this.number = number;
    }

    /** The object's id, also after the handle is closed. */
    public ObjectId id() {
        return new ObjectId(id);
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
        Batch batch = client.batch(1);
        batch.send(life, openNumber(), to);
        ExceptionTranslator.start(client, batch, node, this, null);
        return new Pending<>(client, batch, OperationDescription.send(life, id, to), Handle::broughtBy);
    }

    /** Points a slot to {@code target}, which this handle's node must hold, or to null. */
    public void set(int slot, @Nullable Handle target) {
        setAsync(slot, target).await();
    }

    /** Starts a {@link #set}. */
    public Pending<@Nullable Void> setAsync(int slot, @Nullable Handle target) {
        checkPointer(Deed.SET, slot, target);
        Batch batch = client.batch(1);
        batch.set(life, openNumber(), slot, numberOf(target));
        start(batch, target);
        return Pending.withoutResult(client, batch, pointing(Deed.SET, slot, target));
    }

    /**
     * In one step: if the slot points to the object of {@code expected}, points it to {@code target} and returns true.
     * Either may be null; otherwise this handle's node must hold it. Ids are never used twice, so a freed object is
     * never mistaken for a new one.
     */
    public boolean compareAndSetSlot(int slot, @Nullable Handle expected, @Nullable Handle target) {
        return compareAndSetSlotAsync(slot, expected, target).await();
    }

    /** Starts a {@link #compareAndSetSlot}. */
    public Pending<Boolean> compareAndSetSlotAsync(int slot, @Nullable Handle expected, @Nullable Handle target) {
        checkPointer(Deed.COMPARE_SLOT, slot, expected);
        checkPointer(Deed.COMPARE_SLOT, slot, target);
        long wanted = expected == null ? 0 : expected.id;
        Batch batch = client.batch(1);
        batch.compareAndSet(life, openNumber(), Cells.slot(slot), wanted, numberOf(target));
        start(batch, target);
        return new Pending<>(
                client, batch, pointing(Deed.COMPARE_SLOT, slot, target), (owner, done) -> done.value(0) == wanted);
    }

    /** Returns a new handle on what a slot points to; empty if that is null. */
    public Optional<Handle> get(int slot) {
        return getAsync(slot).awaitOrAbandon();
    }

    /** Starts a {@link #get}. */
    public Pending<Optional<Handle>> getAsync(int slot) {
        checkPointer(Deed.GET, slot, null);
        Batch batch = client.batch(1);
        batch.load(life, openNumber(), Cells.slot(slot));
        start(batch, null);
        return new Pending<>(
                client,
                batch,
                pointing(Deed.GET, slot, null),
                (owner, done) -> done.handle(0) == 0 ? Optional.empty() : Optional.of(broughtBy(owner, done)));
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
        OperationDescription intent = onWord(Deed.WRITE, word);
        Batch batch = client.batch(1);
        batch.store(life, openNumber(), Cells.word(word), value);
        start(batch, null);
        return Pending.withoutResult(client, batch, intent);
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
        OperationDescription intent = onWord(Deed.READ, word);
        Batch batch = client.batch(1);
        batch.load(life, openNumber(), Cells.word(word));
        start(batch, null);
        return new Pending<>(client, batch, intent, (owner, done) -> done.value(0));
    }

    /** In one step: if the word holds {@code expected}, writes {@code value} and returns true. */
    public boolean compareAndSet(int word, long expected, long value) {
        return compareAndSetAsync(word, expected, value).await();
    }

    /** Starts a {@link #compareAndSet}. */
    public Pending<Boolean> compareAndSetAsync(int word, long expected, long value) {
        OperationDescription intent = onWord(Deed.COMPARE_WORD, word);
        Batch batch = client.batch(1);
        batch.compareAndSet(life, openNumber(), Cells.word(word), expected, value);
        start(batch, null);
        return new Pending<>(client, batch, intent, (owner, done) -> done.value(0) == expected);
    }

    /** In one step: adds to a word, wrapping around as {@code long} does, and returns what it held before. */
    public long getAndAdd(int word, long delta) {
        return getAndAddAsync(word, delta).await();
    }

    /** Starts a {@link #getAndAdd}. */
    public Pending<Long> getAndAddAsync(int word, long delta) {
        OperationDescription intent = onWord(Deed.ADD, word);
        Batch batch = client.batch(1);
        batch.add(life, openNumber(), Cells.word(word), delta);
        start(batch, null);
        return new Pending<>(client, batch, intent, (owner, done) -> done.value(0));
    }

    /**
     * Reads up to 1 MiB of the object's scalar bytes in one step, always at its home. They are the memory of its words,
     * lowest byte first.
     */
    public byte[] readBytes(int offset, int length) {
        return readBytesAsync(offset, length).await();
    }

    /** Starts a {@link #readBytes}. */
    public Pending<byte[]> readBytesAsync(int offset, int length) {
        OperationDescription intent = onBytes(Deed.READ_BYTES, offset, length);
        Batch batch = client.batch(1);
        batch.readBytes(life, openNumber(), offset, length);
        start(batch, null);
        return new Pending<>(client, batch, intent, (owner, done) -> done.bytes());
    }

    /** Writes up to 1 MiB of the object's scalar bytes in one step. */
    public void writeBytes(int offset, byte[] bytes) {
        writeBytesAsync(offset, bytes).await();
    }

    /** Starts a {@link #writeBytes}. The array may be changed as soon as this returns. */
    public Pending<@Nullable Void> writeBytesAsync(int offset, byte[] bytes) {
        OperationDescription intent = onBytes(Deed.WRITE_BYTES, offset, bytes.length);
        Batch batch = client.batch(1);
        batch.writeBytes(life, openNumber(), offset, bytes);
        start(batch, null);
        return Pending.withoutResult(client, batch, intent);
    }

    /** Makes the object a root under this name, in place of what was bound to it. */
    public void bind(String name) {
        bindAsync(name).await();
    }

    /** Starts a {@link #bind}. */
    public Pending<@Nullable Void> bindAsync(String name) {
        Batch batch = client.batch(1);
        ExceptionTranslator.startNaming(
                client, batch, () -> batch.bind(life, openNumber(), ClusterNode.checkName(name), client.stamp()));
        return Pending.withoutResult(client, batch, OperationDescription.named(Deed.BIND, life, id, name));
    }

    /** Gives the handle up, after the operations that were started on it. Never waits; closing twice does nothing. */
    @Override
    public void close() {
        client.run(() -> {
            if (number != 0) {
                client.drop(life, new int[] {giveUp()}, 1);
            }
        });
    }

    @Override
    public String toString() {
        return Ids.show(id) + " on node " + node();
    }

    static Handle broughtBy(Client client, Batch batch) {
        return new Handle(client, batch.answerer(0), batch.value(0), batch.handle(0));
    }

    static int numberOf(@Nullable Handle handle) {
        return handle == null ? 0 : handle.openNumber();
    }

    int life() {
        return life;
    }

    long bits() {
        return id;
    }

    /** Its number at its node, which is good only for as long as the client's lock is held. */
    int openNumber() {
        int open = number;
        if (open == 0) {
            throw new IllegalStateException("the handle " + this + " is closed");
        }
        return open;
    }

    /** Under the client's lock: marks it closed, and returns the number to drop; 0 if it was closed. */
    int giveUp() {
        int held = number;
        number = 0;
        return held;
    }

    int numberAt(Client owner, int node) {
        checkHeldBy(owner, node);
        return openNumber();
    }

    void checkHeldBy(Client owner, int node) {
        if (!client.equals(owner)) {
            throw new IllegalArgumentException("the handle " + this + " belongs to another Cluster");
        }
        if (node() != node) {
            throw new IllegalArgumentException(
                    "node " + node + " does not hold the handle " + this + "; send it there first");
        }
    }

    void checkPointer(Deed deed, int slot, @Nullable Handle target) {
        if (slot < 0 || slot >= Limits.MAX_SLOTS) {
            throw new IndexOutOfBoundsException(pointing(deed, slot, null).cannot("no object has such a slot"));
        }
        if (target != null) {
            target.checkHeldBy(client, node());
            target.openNumber();
        }
        if (target != null && target.life != life) {
            throw new IllegalArgumentException(
                    pointing(deed, slot, null).cannot("it was restarted between getting that handle and " + target));
        }
    }

    OperationDescription pointing(Deed deed, int slot, @Nullable Handle target) {
        return new OperationDescription(deed, life, id, target == null ? 0 : Ids.home(target.id), slot, 0, "");
    }

    private OperationDescription onWord(Deed deed, int word) {
        OperationDescription intent = OperationDescription.of(deed, life, id, word, 0);
        if (word < 0 || word >= Limits.MAX_SCALAR_BYTES / Long.BYTES) {
            throw new IndexOutOfBoundsException(intent.cannot("no object has such a word"));
        }
        return intent;
    }

    private OperationDescription onBytes(Deed deed, int offset, int length) {
        OperationDescription intent = OperationDescription.of(deed, life, id, offset, length);
        if (offset < 0 || length < 0 || offset > Limits.MAX_SCALAR_BYTES - length) {
            throw new IndexOutOfBoundsException(intent.cannot("no object has such bytes"));
        }
        if (length > Cells.MAX_BYTES) {
            throw new IllegalArgumentException(intent.cannot("one step takes at most " + Cells.MAX_BYTES + " bytes"));
        }
        return intent;
    }

    private void start(Batch batch, @Nullable Handle target) {
        ExceptionTranslator.start(client, batch, Ids.homeNode(id), this, target);
    }
}
