package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.names.Names;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ResolvedConfig;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A program's way to the nodes: it sends batches of operations, and waits for their results. {@link BatchDispatcher}
 * keeps the batches that are under way, and {@link ResultReader} reads what comes back. Safe to call from many threads.
 */
public final class Client implements ClientListener {
    /** As the peer of a batch: it may need any node, as an operation on a name does. */
    public static final int ALL_NODES = 0;

    private final Backend backend;
    private final BatchDispatcher.Shared shared;
    private final ClientLock lock;
    private final NodeStates nodes;
    private final @Nullable CallReporter reporter;
    private final SilentPeers silentPeers;
    private final DropSender drops;
    private final BatchDispatcher dispatcher;
    private final FreeWatches watches;
    private final Locator locator;
    private final ChosenPlans plans;
    private final ResultReader resultReader;
    private final NodeQueries queries;
    private final Callbacks callbacks;
    private final CallLog calls = new CallLog();
    private final IntArrayList diedUnasked = new IntArrayList(0);
    private final List<Client> extraClients = new ArrayList<>(0);
    private long stamp;

    Client(Backend backend, ResolvedConfig resolved, @Nullable Checker checker) {
        this(
                backend,
                resolved.plans(),
                new BatchDispatcher.Shared(
                        new ClientLock(backend),
                        new NodeStates(resolved.config().size()),
                        resolved.timing().operationNanos(),
                        Safeguard.HAND_OVER.isOn(resolved.config().without())),
                checker == null ? null : new CallReporter(checker));
    }

    private Client(Backend backend, ChosenPlans plans, BatchDispatcher.Shared shared, @Nullable CallReporter reporter) {
        this.backend = backend;
        this.shared = shared;
        this.plans = plans;
        this.lock = shared.lock();
        this.nodes = shared.nodes();
        this.reporter = reporter;
        this.silentPeers = new SilentPeers(nodes);
        this.drops = new DropSender(backend);
        this.dispatcher = new BatchDispatcher(backend, shared, reporter, silentPeers, drops);
        this.locator = new Locator(backend, lock, nodes, dispatcher);
        this.watches = new FreeWatches(backend, nodes, locator, reporter == null ? id -> {} : reporter::toldFreed);
        this.resultReader = new ResultReader(dispatcher, watches, silentPeers, drops);
        this.queries = new NodeQueries(backend, lock, nodes, shared.timeoutNanos(), dispatcher.deadlines()::setTimer);
        this.callbacks = new Callbacks(backend, lock);
    }

    /** Another client of the same nodes, with handles and windows of its own. It shares the lock and the nodes' states. */
    Client newExtraClient(Backend own) {
        Client extra = new Client(own, plans, shared, reporter == null ? null : reporter.forAnotherClient());
        run(() -> {
            own.start(extra);
            extraClients.add(extra);
        });
        return extra;
    }

    /** Ends an extra client's connections, with whatever it holds and has under way. */
    void detach(Client extra) {
        run(() -> {
            extraClients.remove(extra);
            extra.locator.close();
            extra.dispatcher.giveUpAll();
            if (extra.reporter != null) {
                extra.reporter.left();
            }
            extra.backend.close();
        });
    }

    void start() {
        nodes.start(backend.start(this));
    }

    public NodeStates nodeStates() {
        return nodes;
    }

    public Locator locator() {
        return locator;
    }

    public ChosenPlans plans() {
        return plans;
    }

    public NodeQueries queries() {
        return queries;
    }

    public Batch batch(int expectedSize) {
        return dispatcher.newBatch(expectedSize);
    }

    /** Sends a batch. If it overfills its window, waits until there is room again or the batch has ended. */
    public Batch submit(Batch batch) {
        run(() -> send(batch, batch.size() == 0 ? ALL_NODES : Ids.node(batch.answerer(0))));
        return batch;
    }

    /**
     * Like {@link #submit}, under the lock. The batch is sent before the wait, because only the nodes know what it has
     * to wait for. Past the window, they at once refuse what needs a silent node, and anything else ends by itself.
     *
     * @param peer the node that it needs besides the acting one
     */
    public void send(Batch batch, int peer) {
        lock.checkRuns();
        dispatcher.dispatch(batch, peer);
        if (batch.hasNoDeadline() || dispatcher.windows().admit(batch, backend.window())) {
            return;
        }
        try {
            lock.waitUntil(() -> batch.isDone() || dispatcher.windows().admit(batch, backend.window()));
        } catch (RuntimeException e) {
            abandon(batch);
            throw e;
        }
    }

    /**
     * Returns when every operation has a result, or the batch is abandoned. One that takes too long gets {@link
     * Status#UNREACHABLE}.
     */
    public Batch await(Batch batch) {
        if (!batch.over || lock.hasEnded()) {
            lock.await(batch);
        }
        return batch;
    }

    /** Returns false if some operation has no result after so much time. */
    public boolean await(Batch batch, long nanos) {
        return call(() -> lock.waitUntil(batch::isSettled, nanos));
    }

    /** A batch whose one result comes when the object has been freed, or its home excluded. */
    public Batch watch(long id) {
        return call(() -> {
            lock.checkRuns();
            return watches.watch(id, lock.tickets(1));
        });
    }

    /** The life that a batch which has not ended most likely waits for. */
    public int culprit(Batch batch) {
        return call(() -> silentPeers.culprit(batch.operations.actor(0), batch.peer));
    }

    /**
     * For a batch whose results nobody will read: the handles that it has brought, or brings later, are dropped. It goes
     * on, and keeps its room in the window, but nobody waits for it any more.
     */
    public void abandon(Batch batch) {
        lock.signal(() -> {
            if (batch.abandoned) {
                return;
            }
            batch.abandoned = true;
            watches.cancel(batch);
            dispatcher.stopWaiting(batch);
            if (reporter != null) {
                reporter.abandoned(batch);
            }
            for (int index = 0; index < batch.size(); index++) {
                if (batch.results().handle(index) != 0) {
                    drop(batch.answerer(index), new int[] {batch.results().handle(index)}, 1);
                }
            }
            batch.tellListeners();
        });
    }

    /** Runs the listener under the lock, as soon as every operation has a result. */
    public void whenDone(Batch batch, Runnable listener) {
        run(() -> {
            if (batch.isSettled()) {
                listener.run();
            } else {
                batch.listen(listener);
            }
        });
    }

    /** Runs the callback on another thread, without the lock, once the batch or the cluster has ended. */
    public void callBack(Batch batch, Runnable callback) {
        run(() -> callbacks.add(batch, callback));
    }

    /** Under the lock: gives up the first {@code count} of these handles. It never waits, not even for room. */
    public void drop(int life, int[] handles, int count) {
        dispatcher.drop(life, handles, count);
    }

    /** Returns when the nodes that are not paused have carried out every {@link #drop}. */
    public void awaitDrops() {
        run(() -> {
            lock.checkRuns();
            Batch last = batch(1);
            drops.confirmWith(last, nodes);
            dispatcher.dispatch(last, ALL_NODES);
            lock.waitUntil(last::isDone);
        });
    }

    /** A time that rises with each call. It orders binds and unbinds that happen on two sides of a partition. */
    public long stamp() {
        return call(() -> stamp = Math.max(stamp + Names.TIME_STEP, backend.wallNanos()));
    }

    public boolean isDone(Batch batch) {
        return call(batch::isSettled);
    }

    public boolean sharesJvmWithChecker() {
        return reporter != null && reporter.isCheckerBesideNodes();
    }

    /** How many operations may wait for one node. */
    public int window() {
        return backend.window();
    }

    /** Call under the lock, before a large read or write, so that many threads cannot fill a node's memory with them. */
    public void awaitRoomForBytes() {
        lock.waitUntil(() -> !dispatcher.windows().isCrowded());
    }

    /** How many batches and drops have been sent. */
    public long dispatched() {
        return call(dispatcher::dispatched);
    }

    /** Lets time pass: real time on sockets, virtual time in the simulator. */
    public void sleep(long nanos) {
        run(() -> lock.sleep(nanos));
    }

    /** Lets so much time pass, or less once {@code done} holds. Whatever makes it hold must {@link #signal}. */
    public void sleepUnless(long nanos, BooleanSupplier done) {
        run(() -> lock.sleepUnless(nanos, done));
    }

    /** Waits, for however long. Whatever makes {@code done} hold must be a result, or must {@link #signal}. */
    public void waitUntil(BooleanSupplier done) {
        run(() -> lock.waitWithoutDeadline(done));
    }

    /** Makes a change that another thread may be waiting for. */
    public void signal(Runnable change) {
        lock.signal(change);
    }

    public CallLog calls() {
        return calls;
    }

    /** From now on, remembers which handles are open. With {@code withLines}, also which line of the program made each. */
    public OpenHandles trackHandles(boolean withLines) {
        return call(() -> {
            calls.setRecordsLines(withLines);
            return dispatcher.trackHandles();
        });
    }

    /** Gives up every operation that is under way, and closes every handle since {@link #trackHandles}. */
    public void closeHandles() {
        run(() -> {
            dispatcher.openBatches().forEach(this::abandon);
            dispatcher.trackHandles().closeAll((life, handles) -> drop(life, handles, handles.length));
        });
    }

    /** Runs an action while no other thread uses this client or, in the simulator, the nodes. */
    public void run(Runnable action) {
        lock.run(action);
    }

    public <T> T call(Supplier<T> action) {
        return lock.call(action);
    }

    /** Changes the nodes' states, and ends the operations that needed a life which no longer runs. */
    void update(Consumer<NodeStates> change) {
        lock.signal(() -> {
            int version = nodes.version();
            change.accept(nodes);
            nodesChanged(version);
            extraClients.forEach(extra -> extra.nodesChanged(version));
        });
    }

    /** The lives whose connection ended although nobody had stopped them. */
    public int[] diedUnasked() {
        return call(diedUnasked::toIntArray);
    }

    /** Returns whether it was still open. */
    boolean close() {
        boolean wasOpen = lock.close();
        run(callbacks::clusterEnded);
        return wasOpen;
    }

    /** Throws if the cluster has been closed or has failed, or if the calling thread has been told to end. */
    void checkRuns() {
        lock.checkRuns();
    }

    public boolean isClosed() {
        return call(lock::hasEnded);
    }

    @Override
    public void results(int life, Records results) {
        lock.signal(() -> resultReader.read(life, results));
    }

    @Override
    public void report(Report report) {
        queries.answered(report);
    }

    @Override
    public void up(int life) {
        update(lives -> {
            lives.connect(life);
            watches.connected(life);
        });
    }

    @Override
    public void learn(View view) {
        update(lives -> view.getStandingsList().forEach(lives::merge));
    }

    @Override
    public void down(int life) {
        update(lives -> {
            silentPeers.forget(life);
            if (lives.disconnect(life) && !lock.hasEnded() && !lives.isExcluded(life)) {
                diedUnasked.add(life);
            }
        });
    }

    @Override
    public void failed(int life, Throwable cause) {
        lock.fail(Ids.node(life), cause);
        run(callbacks::clusterEnded);
    }

    private void nodesChanged(int versionBefore) {
        watches.nodesChanged();
        dispatcher.nodesChanged(versionBefore);
    }
}
