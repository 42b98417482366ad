package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.dsm.Safeguard;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.NoticeKind;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ResolvedConfig;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends batches to the nodes, and matches what comes back. Safe to call from many threads. */
public final class Client implements ClientListener {
    /** Stands for all peers at once, which is what a name may wait for. */
    public static final int ALL_NODES = 0;

    private final Backend backend;
    private final Deadlines deadlines;
    private final NodeStates roster;
    private final @Nullable CallReporter witness;
    private final ClientLock monitor;
    private final NodeQueries questions;
    private final Long2ObjectLinkedOpenHashMap<Batch> open = new Long2ObjectLinkedOpenHashMap<>(4);

    private final SendWindows lanes = new SendWindows();

    private final IntArrayList diedUnasked = new IntArrayList(0);
    private final List<Client> guests = new ArrayList<>(0);

    /** Null when that safeguard is off. */
    private final @Nullable MissedNameUpdates replacements;

    private final FreeWatches watches;
    private final SilentPeers silences;
    private final Callbacks callbacks;

    private final DropSender drops;

    private long stamp;
    private long dispatched;

    Client(Backend backend, ResolvedConfig blueprint, @Nullable Checker checker) {
        this(
                backend,
                new ClientLock(backend),
                new NodeStates(blueprint.config().size()),
                blueprint.pace().operationNanos(),
                checker == null ? null : new CallReporter(checker),
                Safeguard.HAND_OVER.isOn(blueprint.config().without()));
    }

    private Client(
            Backend backend,
            ClientLock monitor,
            NodeStates roster,
            long timeoutNanos,
            @Nullable CallReporter witness,
            boolean handsOver) {
        this.backend = backend;
        this.monitor = monitor;
        this.roster = roster;
        this.deadlines = new Deadlines(backend, monitor, timeoutNanos, open.values(), this::timeOut);
        this.witness = witness;
        this.replacements = handsOver ? new MissedNameUpdates() : null;
        this.questions = new NodeQueries(backend, monitor, roster, timeoutNanos, deadlines::setTimer);
        this.watches = new FreeWatches(backend, roster, witness == null ? id -> {} : witness::toldFreed);
        this.drops = new DropSender(backend);
        this.silences = new SilentPeers(roster);
        this.callbacks = new Callbacks(backend, monitor);
    }

    /** Another client of the same nodes, with handles and windows of its own. It shares the lock and the roster. */
    Client guest(Backend own) {
        CallReporter other = witness == null ? null : witness.forAnotherClient();
        Client guest = new Client(own, monitor, roster, deadlines.timeoutNanos(), other, replacements != null);
        run(() -> {
            own.start(guest);
            guests.add(guest);
        });
        return guest;
    }

    /** Ends a guest's connections, with whatever it holds and has under way. */
    void dismiss(Client guest) {
        run(() -> {
            guests.remove(guest);
            List.copyOf(guest.open.values()).forEach(guest::giveUp);
            if (guest.witness != null) {
                guest.witness.left();
            }
            guest.backend.close();
        });
    }

    void start() {
        roster.start(backend.start(this));
    }

    public NodeStates roster() {
        return roster;
    }

    public NodeQueries questions() {
        return questions;
    }

    public Batch batch(int expectedSize) {
        return new Batch(monitor.tickets(1), expectedSize);
    }

    /** Sends a batch. If that is more than the window, waits until it is not or the batch has ended. */
    public Batch submit(Batch batch) {
        run(() -> send(batch, batch.size() == 0 ? ALL_NODES : Ids.node(batch.answerer(0))));
        return batch;
    }

    /** Returns when every operation has a result, or the batch is abandoned. One that takes too long gets {@link Status#UNREACHABLE}. */
    public Batch await(Batch batch) {
        if (!batch.over || monitor.hasEnded()) {
            monitor.await(batch);
        }
        return batch;
    }

    /** Returns false if some operation has no result after so much time. */
    public boolean await(Batch batch, long nanos) {
        return call(() -> monitor.waitUntil(batch, nanos));
    }

    /** A batch whose one result comes when the object has been freed, or its home excluded. */
    public Batch watch(long id) {
        return call(() -> {
            monitor.checkRuns();
            return watches.watch(id, monitor.tickets(1));
        });
    }

    /** The life that a batch which has not ended most likely waits for. */
    public int culprit(Batch batch) {
        return call(() -> silences.culprit(batch.actor(0), batch.peer));
    }

    /**
     * For a batch whose results nobody will read: the handles that it has brought, or brings later, are dropped. It goes
     * on, and keeps its room in the window, but nobody waits for it any more.
     */
    public void abandon(Batch batch) {
        monitor.signal(() -> {
            if (batch.abandoned) {
                return;
            }
            batch.abandoned = true;
            watches.cancel(batch);
            if (witness != null) {
                witness.abandoned(batch);
            }
            for (int index = 0; index < batch.size(); index++) {
                if (batch.handle(index) != 0) {
                    drop(batch.answerer(index), new int[] {batch.handle(index)}, 1);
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
        if (witness != null && !monitor.hasEnded()) {
            witness.dropping(life, handles, count);
        }
        if (!monitor.hasEnded() && roster.status(life) == Status.OK) {
            dispatched++;
            drops.send(life, handles, count);
        }
    }

    /** Returns when the nodes have carried out every {@link #drop}. */
    public void awaitDrops() {
        run(() -> {
            monitor.checkRuns();
            Batch last = batch(1);
            drops.confirmWith(last);
            dispatch(last, ALL_NODES);
            monitor.waitUntil(last::isDone);
        });
    }

    /** Orders binds and unbinds that no node can order, because they happen on two sides of a partition. */
    public long stamp() {
        return call(() -> stamp = Math.max(stamp + 1, backend.wallNanos()));
    }

    public boolean isDone(Batch batch) {
        return call(batch::isSettled);
    }

    public boolean sharesJvmWithChecker() {
        return witness != null && witness.isCheckerBesideNodes();
    }

    /** How many operations may wait for one node. */
    public int window() {
        return backend.window();
    }

    /** Under the lock, before a read or write of many bytes. Threads could otherwise bury a node under them. */
    public void awaitRoomForBytes() {
        monitor.waitUntil(() -> !lanes.isCrowded());
    }

    /** Under the simulator: lets it run until {@code done} holds, or for so many steps. Returns whether it holds. */
    boolean simulateUntil(BooleanSupplier done, long steps) {
        long[] left = {steps};
        return call(() -> {
            monitor.waitWithoutDeadline(() -> done.getAsBoolean() || left[0]-- == 0);
            return done.getAsBoolean();
        });
    }

    /** How many batches have been sent. */
    long dispatched() {
        return call(() -> dispatched);
    }

    /** Lets time pass: real time on sockets, virtual time in the simulator. */
    public void sleep(long nanos) {
        run(() -> monitor.waitWithoutDeadline(monitor.after(nanos)));
    }

    /** Runs an action while no other thread uses this client or, in the simulator, the nodes. */
    public void run(Runnable action) {
        monitor.run(action);
    }

    public <T> T call(Supplier<T> action) {
        return monitor.call(action);
    }

    /** Changes the roster, and ends the operations that needed a life which no longer runs. */
    void update(Consumer<NodeStates> change) {
        monitor.signal(() -> {
            int version = roster.version();
            change.accept(roster);
            rosterChanged(version);
            guests.forEach(guest -> guest.rosterChanged(version));
        });
    }

    /** The lives whose connection ended although nobody had stopped them. */
    public int[] diedUnasked() {
        return call(diedUnasked::toIntArray);
    }

    /** Returns whether it was still open. */
    boolean close() {
        boolean wasOpen = monitor.close();
        run(callbacks::clusterEnded);
        return wasOpen;
    }

    public boolean isClosed() {
        return call(monitor::hasEnded);
    }

    @Override
    public void results(int life, Records results) {
        monitor.lock.lock();
        try {
            for (RecordReader result = results.reader(); result.next(); ) {
                if (result.kind() == NoticeKind.NOTICE_SILENT_VALUE) {
                    silences.note(life, result);
                } else if (result.kind() == NoticeKind.NOTICE_CLOSES_WANTED_VALUE) {
                    drops.confirmSent(life, result.word(1));
                } else {
                    take(life, result);
                }
            }
            monitor.announce();
        } finally {
            monitor.lock.unlock();
        }
    }

    @Override
    public void report(Report report) {
        questions.answered(report);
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
            silences.forget(life);
            if (lives.disconnect(life) && !monitor.hasEnded() && !lives.isExcluded(life)) {
                diedUnasked.add(life);
            }
        });
    }

    @Override
    public void failed(int life, Throwable cause) {
        monitor.fail(Ids.node(life), cause);
        run(callbacks::clusterEnded);
    }

    private void take(int life, RecordReader result) {
        long tag = result.word(0);
        Batch batch = open.get(tag >>> Batch.INDEX_BITS);
        if (result.count() == 1 && batch == null) {
            watches.answered(tag >>> Batch.INDEX_BITS);
        } else if (result.count() == 1) {
            finish(batch, Batch.indexOf(tag), result.kind(), 0, 0);
        } else if (result.kind() != NoticeKind.NOTICE_BYTES_VALUE) {
            takeRun(life, Batch.indexOf(tag), batch, result);
        } else if (batch != null) {
            batch.bytes = result.bytes(2, result.number(1));
        }
    }

    private void takeRun(int life, int first, @Nullable Batch batch, RecordReader run) {
        if (witness != null) {
            witness.granted(life, run, batch);
        }
        if (batch != null && !batch.abandoned && batch.finishRun(first, run)) {
            finished(batch, first, first + run.count() / 2);
            return;
        }
        for (int at = 1, index = first; at < run.count(); at += 2, index++) {
            int handle = run.number(at + 1);
            boolean wanted = batch != null && !batch.abandoned;
            boolean isNew = batch != null && finish(batch, index, run.kind(), run.word(at), wanted ? handle : 0);
            if (handle != 0 && !(wanted && isNew)) {
                // It had been given up, has taken effect after all, and nobody knows of its handle.
                drop(life, new int[] {handle}, 1);
            }
        }
    }

    /**
     * {@link #submit} under the lock. The batch goes first, because only the nodes know what it has to wait for. Past
     * the window they refuse at once what needs a silent node, and anything else ends by itself.
     *
     * @param peer the node that it needs besides the acting one
     */
    public void send(Batch batch, int peer) {
        monitor.checkRuns();
        dispatch(batch, peer);
        if (lanes.admit(batch, backend.window())) {
            return;
        }
        try {
            monitor.waitUntil(() -> batch.isDone() || lanes.admit(batch, backend.window()));
        } catch (RuntimeException e) {
            abandon(batch);
            throw e;
        }
    }

    private void dispatch(Batch batch, int peer) {
        batch.seal();
        if (batch.isDone()) {
            return;
        }
        if (witness != null) {
            witness.sending(batch);
        }
        if (batch.name != null) {
            batch.viewVersion = roster.version();
        }
        dispatched++;
        batch.peer = peer;
        lanes.enter(batch);
        open.put(batch.ticket, batch);
        deadlines.start(batch);
        Records sole = batch.soleShare();
        if (sole != null) {
            hand(batch, batch.actor(0), sole);
        } else {
            batch.forEachShare((life, operations) -> hand(batch, life, operations));
        }
        batch.forgetOperations();
    }

    private void hand(Batch batch, int life, Records operations) {
        if (roster.status(life) == Status.OK) {
            backend.submit(Ids.node(life), operations);
        } else {
            failWhatCannotRun(batch);
        }
    }

    private void rosterChanged(int versionBefore) {
        watches.loseTheExcluded();
        List.copyOf(open.values()).forEach(this::failWhatCannotRun);
        if (roster.version() != versionBefore && replacements != null && !monitor.hasEnded()) {
            // The survivors must hear of the writes that perhaps only the excluded knew of.
            replacements.handOver(roster, this::batch, this::dispatch);
        }
    }

    /** The checker takes this status for no answer at all. */
    private void giveUp(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            finish(batch, index, Status.REFUSED.code(), 0, 0);
        }
    }

    /** A send to a crashed node is left to its deadline: nobody but this client knows of the crash. */
    private void failWhatCannotRun(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            Status status = roster.isExcluded(batch.answerer(index)) ? Status.LOST : roster.status(batch.actor(index));
            if (status != Status.OK) {
                finish(batch, index, status.code(), status == Status.UNREACHABLE ? batch.actor(index) : 0, 0);
            }
        }
    }

    private boolean finish(Batch batch, int index, int status, long value, int handle) {
        if (!batch.finish(index, status, value, handle)) {
            return false;
        }
        finished(batch, index, index + 1);
        return true;
    }

    /** The operations from {@code first} up to {@code end} have just got their results. */
    private void finished(Batch batch, int first, int end) {
        if (witness != null) {
            witness.finished(batch, first, end);
        }
        if (!batch.isDone()) {
            return;
        }
        open.remove(batch.ticket);
        lanes.leave(batch);

        if (batch.name != null && replacements != null && batch.status(0) == Status.OK && batch.value(0) != 0) {
            replacements.add(batch.name, batch.value(0));
            if (batch.viewVersion != roster.version() && !monitor.hasEnded()) {
                replacements.handOver(List.of(batch.name), roster, this::batch, this::dispatch);
            }
        }
        batch.over = true;
        batch.tellListeners();
    }

    private void timeOut(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            finish(batch, index, Status.UNREACHABLE.code(), silences.culprit(batch.actor(index), batch.peer), 0);
        }
    }
}
