package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.AccessOperation.Add;
import dev.backchain.protocol.operation.AccessOperation.Compare;
import dev.backchain.protocol.operation.AccessOperation.Load;
import dev.backchain.protocol.operation.AccessOperation.ReadBytes;
import dev.backchain.protocol.operation.AccessOperation.Size;
import dev.backchain.protocol.operation.AccessOperation.Store;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.WeakOperation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.RestartedNodeException;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One node's hold on an object, which may live on any node. It is a root until it is closed.
 *
 * <p>Reads, writes and atomic updates of one object are linearizable, and each takes effect at most once. Each method waits
 * for its operation and throws {@link OperationException} if that fails; its {@code Async} twin returns at once. All throw
 * {@link IllegalStateException} at once on a closed handle, and {@link IndexOutOfBoundsException} for a slot, word or byte
 * that the object lacks. All are safe to call from many threads.
 */
public final class Handle implements AutoCloseable {
    private final Client client;
    private final int life;
    private final long id;

    /**
     * 0 once it is closed. It changes only under the client's lock, because the node soon gives a closed handle's number to
     * another.
     */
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

    /** How many pointer slots the object has. This asks its home each time. */
    public int slots() {
        return slotsAsync().await();
    }

    /** Starts a {@link #slots}. */
    public Pending<Integer> slotsAsync() {
        return start(
                new Size(openNumber()),
                null,
                (owner, done) -> Size.slots(done.results().value(0)));
    }

    /** How many scalar bytes the object has. This asks its home each time. */
    public int scalarBytes() {
        return scalarBytesAsync().await();
    }

    /** Starts a {@link #scalarBytes}. */
    public Pending<Integer> scalarBytesAsync() {
        return start(
                new Size(openNumber()),
                null,
                (owner, done) -> Size.scalarBytes(done.results().value(0)));
    }

    /** Returns another handle of this node on the same object. Each is closed by itself. */
    public Handle copy() {
        return copyAsync().awaitOrAbandon();
    }

    /** Starts a {@link #copy}. */
    public Pending<Handle> copyAsync() {
        return Pending.start(
                client,
                describe(new ObjectOperation.Send(openNumber(), life)),
                node(),
                this::openNumber,
                Handle::fromResult);
    }

    /** Returns a new handle of another node on the same object. This one stays open. */
    public Handle send(int node) {
        return sendAsync(node).awaitOrAbandon();
    }

    /** Starts a {@link #send}. */
    public Pending<Handle> sendAsync(int node) {
        Operation send =
                new ObjectOperation.Send(openNumber(), client.nodeStates().life(Cluster.checkNode(client, node)));
        return Pending.start(client, describe(send), node, this::openNumber, Handle::fromResult);
    }

    /** Points a slot to {@code target}, which this handle's node must hold, or to null. */
    public void set(int slot, @Nullable Handle target) {
        setAsync(slot, target).await();
    }

    /** Starts a {@link #set}. */
    public Pending<@Nullable Void> setAsync(int slot, @Nullable Handle target) {
        return this.<@Nullable Void>start(storeInto(slot, target), target, Pending::noResult);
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
        long wanted = expected == null ? 0 : expected.id;
        Compare compare = new Compare(openNumber(), Cell.slot(slot), numberOf(target), wanted);
        checkCell(compare, expected);
        return start(
                checkCell(compare, target),
                target,
                (owner, done) -> done.results().value(0) == wanted);
    }

    /** Returns a new handle on what a slot points to; empty if that is null. */
    public Optional<Handle> get(int slot) {
        return getAsync(slot).awaitOrAbandon();
    }

    /** Starts a {@link #get}. */
    public Pending<Optional<Handle>> getAsync(int slot) {
        return start(checkCell(new Load(openNumber(), Cell.slot(slot)), null), null, Handle::fromResultIfAny);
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
        return this.<@Nullable Void>start(
                checkCell(new Store(openNumber(), Cell.word(word), value), null), null, Pending::noResult);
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
        return start(checkCell(new Load(openNumber(), Cell.word(word)), null), null, Pending::valueOf);
    }

    /**
     * Ends with the word's value once that is not {@code from}, which may be at once. The object's home reports the
     * change, so nothing polls. There is no deadline: {@link Pending#await(java.time.Duration)} sets one.
     *
     * <p>The wait does not keep the object alive. It fails as {@code FREED} if the object goes, and as {@code LOST} if its
     * home is excluded.
     */
    public Pending<Long> whenChanged(int word, long from) {
        return start(
                checkCell(new AccessOperation.AwaitChange(openNumber(), Cell.word(word), from), null),
                null,
                Pending::valueOf);
    }

    /** In one step: if the word holds {@code expected}, writes {@code value} and returns true. */
    public boolean compareAndSet(int word, long expected, long value) {
        return compareAndSetAsync(word, expected, value).await();
    }

    /** Starts a {@link #compareAndSet}. */
    public Pending<Boolean> compareAndSetAsync(int word, long expected, long value) {
        Compare compare = new Compare(openNumber(), Cell.word(word), value, expected);
        return start(
                checkCell(compare, null), null, (owner, done) -> done.results().value(0) == expected);
    }

    /** In one step: adds to a word, wrapping around as {@code long} does, and returns what it held before. */
    public long getAndAdd(int word, long delta) {
        return getAndAddAsync(word, delta).await();
    }

    /** Starts a {@link #getAndAdd}. */
    public Pending<Long> getAndAddAsync(int word, long delta) {
        return start(checkCell(new Add(openNumber(), Cell.word(word), delta), null), null, Pending::valueOf);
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
        ReadBytes read = new ReadBytes(openNumber(), offset, length);
        return start(
                checkBytes(read, offset), null, (owner, done) -> done.results().bytes());
    }

    /** Writes up to 1 MiB of the object's scalar bytes in one step. */
    public void writeBytes(int offset, byte[] bytes) {
        writeBytesAsync(offset, bytes).await();
    }

    /** Starts a {@link #writeBytes}. The array may be changed as soon as this returns. */
    public Pending<@Nullable Void> writeBytesAsync(int offset, byte[] bytes) {
        WriteBytes write = new WriteBytes(openNumber(), offset, bytes);
        return this.<@Nullable Void>start(checkBytes(write, offset), null, Pending::noResult);
    }

    /**
     * Returns a handle on the object's weak reference, which is made if there is none. That is an object without slots or
     * scalars: it can be sent, stored, named and collected, and it does not keep this object alive.
     */
    public Handle weak() {
        return weakAsync().awaitOrAbandon();
    }

    /** Starts a {@link #weak}. */
    public Pending<Handle> weakAsync() {
        return start(new WeakOperation.Weak(openNumber()), null, Handle::fromResult);
    }

    /** On a weak reference: returns a new handle on its object, or is empty once that has been found dead. */
    public Optional<Handle> referent() {
        return referentAsync().awaitOrAbandon();
    }

    /** Starts a {@link #referent}. */
    public Pending<Optional<Handle>> referentAsync() {
        return start(new WeakOperation.Referent(openNumber()), null, Handle::fromResultIfAny);
    }

    /**
     * Makes that node the object's home. The object keeps its id, contents, names, weak reference and watches, and once this has
     * returned nothing depends on the old home. If the node is full, or it or a holder is silent, the object stays where it is.
     */
    public void moveTo(int node) {
        moveToAsync(node).await();
    }

    /** Starts a {@link #moveTo}. */
    public Pending<@Nullable Void> moveToAsync(int node) {
        int to = client.nodeStates().life(Cluster.checkNode(client, node));
        client.nodeStates().noteMove();
        return Pending.<@Nullable Void>start(
                client,
                new OperationDescription(new MoveOperation.Move(openNumber(), to), life, id, to),
                node,
                this::openNumber,
                Pending::noResult);
    }

    /** The node that has the object's memory now. */
    public int home() {
        return homeAsync().await();
    }

    /** Starts a {@link #home}. */
    public Pending<Integer> homeAsync() {
        return start(
                new MoveOperation.Home(openNumber()),
                null,
                (owner, done) -> Ids.node((int) done.results().value(0)));
    }

    /** Makes the object a root under this name, in place of what was bound to it. */
    public void bind(String name) {
        bindAsync(name).await();
    }

    /** Starts a {@link #bind}. */
    public Pending<@Nullable Void> bindAsync(String name) {
        // Under the lock, so that operations are sent in the order of their stamps.
        return client.call(() -> {
            Operation bind = new NameOperation.Bind(openNumber(), ClusterNode.checkName(name), client.stamp());
            return Pending.<@Nullable Void>start(
                    client, describe(bind), Client.ALL_NODES, this::openNumber, Pending::noResult);
        });
    }

    /** Gives the handle up, after the operations that were started on it. Never waits; closing twice does nothing. */
    @Override
    public void close() {
        client.run(() -> {
            if (number != 0) {
                client.calls().note(null, () -> "node " + node() + ": close its handle on " + Ids.show(id));
                client.drop(life, new int[] {markClosed()}, 1);
            }
        });
    }

    @Override
    public String toString() {
        return Ids.show(id) + " on node " + node();
    }

    static Handle fromResult(Client client, Batch batch) {
        return new Handle(
                client,
                batch.answerer(0),
                batch.results().value(0),
                batch.results().handle(0));
    }

    private static Optional<Handle> fromResultIfAny(Client client, Batch batch) {
        return batch.results().handle(0) == 0 ? Optional.empty() : Optional.of(fromResult(client, batch));
    }

    static int numberOf(@Nullable Handle handle) {
        return handle == null ? 0 : handle.openNumber();
    }

    boolean isClosed() {
        return number == 0;
    }

    boolean belongsTo(Client owner) {
        return client.equals(owner);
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
    int markClosed() {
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

    /** The checked operation of a {@link #set}. */
    Store storeInto(int slot, @Nullable Handle target) {
        return checkCell(new Store(openNumber(), Cell.slot(slot), numberOf(target)), target);
    }

    OperationDescription describe(Operation operation) {
        return new OperationDescription(operation, life, id);
    }

    OperationDescription describe(Operation operation, @Nullable Handle target) {
        return new OperationDescription(operation, life, id, target == null ? 0 : Ids.home(target.id));
    }

    /** Refuses a cell that no object has, and a handle that this node cannot store. */
    private <O extends AccessOperation.OnCell> O checkCell(O operation, @Nullable Handle other) {
        Cell cell = operation.cell();
        if (cell.index() < 0
                || cell.index() >= (cell.isSlot() ? Limits.MAX_SLOTS : Limits.MAX_SCALAR_BYTES / Long.BYTES)) {
            throw new IndexOutOfBoundsException(describe(operation).cannot("no object has such a " + cell.unit()));
        }
        if (other != null) {
            other.numberAt(client, node());
        }
        if (other != null && other.life != life) {
            throw new RestartedNodeException(
                    describe(operation).cannot("it was restarted between getting that handle and " + other));
        }
        return operation;
    }

    private Operation checkBytes(Operation operation, int offset) {
        int length = operation.payloadBytes();
        if (offset < 0 || length < 0 || offset > Limits.MAX_SCALAR_BYTES - length) {
            throw new IndexOutOfBoundsException(describe(operation).cannot("no object has such bytes"));
        }
        if (length > NodeLimits.BYTES_PER_ACCESS) {
            throw new IllegalArgumentException(
                    describe(operation).cannot("one step takes at most " + NodeLimits.BYTES_PER_ACCESS + " bytes"));
        }
        return operation;
    }

    /** Starts an operation that goes to the object's home. */
    private <T extends @Nullable Object> Pending<T> start(
            Operation operation, @Nullable Handle target, BiFunction<Client, Batch, T> reader) {
        Runnable checkHandles = () -> {
            openNumber();
            numberOf(target);
        };
        return Pending.<T>start(
                client,
                describe(operation, target),
                client.nodeStates().isExcluded(Ids.home(id)) ? Client.ALL_NODES : Ids.homeNode(id),
                checkHandles,
                reader);
    }
}
