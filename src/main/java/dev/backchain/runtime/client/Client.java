package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.Inbox;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends batches to the nodes, and matches what comes back. Safe to call from many threads. */
public final class Client implements Inbox {
    /** Operations that may be under way before a submitter has to wait. */
    private static final int WINDOW = 1 << 15;

    /** The start of 2025. A version has room for 34 years of milliseconds. */
    private static final long STAMP_EPOCH_MILLIS = 1_735_689_600_000L;

    /** Leaves room for versions that are raised above one that a survey has found. */
    private static final long STAMP_GAP = 8;

    private final Backend backend;
    private final AtomicLong stamps = new AtomicLong();
    private final long timeoutNanos;
    private final Roster roster;
    private final @Nullable Checker checker;
    private final Monitor monitor;
    private final Questions questions;
    private final Long2ObjectLinkedOpenHashMap<Batch> open = new Long2ObjectLinkedOpenHashMap<>(4);
    private final IntArrayList diedUnasked = new IntArrayList(0);
    private int underWay;
    private boolean timerSet;

    Client(Backend backend, int nodes, long timeoutNanos, @Nullable Checker checker) {
        this.checker = checker;
        this.backend = backend;
        this.timeoutNanos = timeoutNanos;
        this.roster = new Roster(nodes);
        this.monitor = new Monitor(backend);
        this.questions = new Questions(backend, monitor, roster, timeoutNanos, () -> setTimer(timeoutNanos));
    }

    void start() {
        int[] lives = backend.start(this);
        for (int node = 1; node < lives.length; node++) {
            if (lives[node] > 0) {
                roster.connect(lives[node]);
            } else {
                roster.disconnect(-lives[node]);
            }
        }
    }

    public Roster roster() {
        return roster;
    }

    public Questions questions() {
        return questions;
    }

    public Batch batch(int expectedSize) {
        return new Batch(monitor.tickets(1), expectedSize);
    }

    /** Sends a batch, after waiting for room if too much is under way. */
    public Batch submit(Batch batch) {
        return submit(batch, () -> {});
    }

    /** {@code lastCheck} runs just before the batch goes, with no other submission between; it may throw. */
    public Batch submit(Batch batch, Runnable lastCheck) {
        run(() -> {
            monitor.waitUntil(() -> underWay < WINDOW);
            lastCheck.run();
            dispatch(batch);
        });
        return batch;
    }

    /** Returns when every operation has a result. One that takes too long gets {@link Status#UNREACHABLE}. */
    public Batch await(Batch batch) {
        run(() -> monitor.waitUntil(batch::isDone));
        return batch;
    }

    /** Gives up a handle. It never waits, not even for room. */
    public void drop(int life, int handle) {
        run(() -> {
            if (!monitor.hasEnded()) {
                Batch drop = batch(1);
                drop.drop(life, handle);
                drop.isDrop = true;
                dispatch(drop);
            }
        });
    }

    /** Returns when the nodes have carried out every {@link #drop} so far. */
    public void awaitDrops() {
        run(() -> open.values().stream().filter(batch -> batch.isDrop).toList().forEach(this::await));
    }

    /** Has the checker judge a batch of one load or store as the program sees it. Call just before it goes. */
    public void witness(Batch batch, long id, int cell, boolean store, long stored) {
        if (checker != null) {
            batch.outcome = checker.called(id, cell, store, stored);
        }
    }

    /** The same for a batch that binds a name to an object, or with id 0 unbinds it. */
    public void witness(Batch batch, String name, long id) {
        if (checker != null) {
            batch.outcome = checker.named(name, id);
        }
    }

    /** Orders binds and unbinds that no node can order, because they happen on two sides of a partition. */
    public long stamp() {
        long now = backend.wallMillis() - STAMP_EPOCH_MILLIS;
        return stamps.updateAndGet(last -> Math.max(last + STAMP_GAP, now));
    }

    public boolean isDone(Batch batch) {
        return call(batch::isDone);
    }

    /** Lets time pass: real time on sockets, virtual time in the simulator. */
    public void sleep(long nanos) {
        run(() -> monitor.waitUntil(monitor.after(nanos)));
    }

    /** Runs an action while no other thread uses this client or, in the simulator, the nodes. */
    public void run(Runnable action) {
        monitor.run(action);
    }

    public <T> T call(Supplier<T> action) {
        return monitor.call(action);
    }

    /** Changes the roster, and ends the operations that needed a life which no longer runs. */
    void update(Consumer<Roster> change) {
        monitor.signal(() -> {
            change.accept(roster);
            for (Batch batch : List.copyOf(open.values())) {
                failWhatCannotRun(batch);
            }
        });
    }

    /** The lives whose connection ended although nobody had stopped them. */
    public int[] diedUnasked() {
        return call(diedUnasked::toIntArray);
    }

    /** Returns whether it was still open. */
    boolean close() {
        return monitor.close();
    }

    public boolean isClosed() {
        return call(monitor::hasEnded);
    }

    @Override
    public void results(int life, Records results) {
        monitor.signal(() -> {
            Batch batch = null;
            for (RecordReader result = results.reader(); result.next(); ) {
                long tag = result.word(0);
                if (batch == null || batch.ticket != tag >>> Batch.INDEX_BITS) {
                    batch = open.get(tag >>> Batch.INDEX_BITS);
                }
                long value = result.count() > 1 ? result.word(1) : 0;
                int handle = result.count() > 1 ? result.number(2) : 0;
                int index = (int) tag & (Batch.MAX_SIZE - 1);
                if ((batch == null || !finish(batch, index, result.kind(), value, handle)) && handle != 0) {
                    // It had been given up, has taken effect after all, and nobody knows of its handle.
                    drop(life, handle);
                }
            }
        });
    }

    @Override
    public void report(Report report) {
        questions.answered(report);
    }

    @Override
    public void up(int life) {
        update(lives -> lives.connect(life));
    }

    @Override
    public void learn(View view) {
        update(lives -> view.getStandingsList().forEach(lives::merge));
    }

    @Override
    public void down(int life) {
        update(lives -> {
            if (lives.disconnect(life) && !monitor.hasEnded() && !lives.isExcluded(life)) {
                diedUnasked.add(life);
            }
        });
    }

    @Override
    public void failed(int life, Throwable cause) {
        monitor.fail(() -> {
            if (cause instanceof EnvironmentFailure environment) {
                return environment;
            }
            return cause instanceof OutOfMemoryError
                    ? new EnvironmentFailure("the JVM of node " + Ids.node(life) + " ran out of memory")
                    : new IllegalStateException("node " + Ids.node(life) + " failed", cause);
        });
    }

    private void dispatch(Batch batch) {
        batch.seal();
        if (batch.isDone()) {
            return;
        }
        batch.deadlineNanos = backend.nowNanos() + timeoutNanos;
        open.put(batch.ticket, batch);
        underWay += batch.size();
        setTimer(timeoutNanos);
        boolean allRun = true;
        for (Int2ObjectMap.Entry<Records> share : batch.operationsByLife.int2ObjectEntrySet()) {
            if (roster.status(share.getIntKey()) == Status.OK) {
                backend.submit(Ids.node(share.getIntKey()), share.getValue());
            } else {
                allRun = false;
            }
        }
        batch.operationsByLife.clear();
        if (!allRun) {
            failWhatCannotRun(batch);
        }
    }

    /** A send to a crashed node is left to its deadline: nobody but this client knows of the crash. */
    private void failWhatCannotRun(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            Status status = roster.isExcluded(batch.answerer(index)) ? Status.LOST : roster.status(batch.actor(index));
            if (status != Status.OK) {
                finish(batch, index, status.code(), 0, 0);
            }
        }
    }

    private boolean finish(Batch batch, int index, int status, long value, int handle) {
        if (!batch.finish(index, status, value, handle)) {
            return false;
        }
        underWay--;
        if (batch.isDone()) {
            open.remove(batch.ticket);
            if (batch.outcome != null) {
                // An unbind that finds no name is over, and has nothing left to take effect.
                batch.outcome.returned(status == Status.OK.code() || status == Status.NO_SUCH_NAME.code(), value);
            }
        }
        return true;
    }

    private void setTimer(long delayNanos) {
        if (!timerSet) {
            timerSet = true;
            backend.schedule(delayNanos, () -> monitor.signal(this::expire));
        }
    }

    private void expire() {
        timerSet = false;
        while (!open.isEmpty() && !monitor.hasEnded()) {
            Batch oldest = open.get(open.firstLongKey());
            if (oldest.deadlineNanos - backend.nowNanos() > 0) {
                setTimer(oldest.deadlineNanos - backend.nowNanos());
                return;
            }
            for (int index = 0; index < oldest.size(); index++) {
                finish(oldest, index, Status.UNREACHABLE.code(), 0, 0);
            }
        }
    }
}
