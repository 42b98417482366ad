package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.ResultRun;
import dev.backchain.protocol.operation.TaggedOperation;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends a client's batches, and keeps each until all its operations have a result: from a node, from a timeout, or
 * because a node no longer runs. Call under the client's lock.
 */
final class BatchDispatcher {
    /** What all clients of one cluster in this JVM have in common. */
    record Shared(ClientLock lock, NodeStates nodes, long timeoutNanos, boolean handsOverNames) {}

    private final Backend backend;
    private final ClientLock lock;
    private final NodeStates nodes;
    private final @Nullable CallReporter reporter;
    private final SilentPeers silentPeers;
    private final DropSender drops;
    private final Deadlines deadlines;
    private final SendWindows windows = new SendWindows();

    /** By ticket, oldest first. */
    private final Long2ObjectLinkedOpenHashMap<Batch> open = new Long2ObjectLinkedOpenHashMap<>(4);

    /** Those that wait for a word to change, and so have no deadline. */
    private final Long2ObjectMap<Batch> watching = new Long2ObjectLinkedOpenHashMap<>(0);

    /** Null when that safeguard is off. */
    private final @Nullable MissedNameUpdates missedNames;

    private @Nullable OpenHandles openHandles;
    private long dispatched;

    BatchDispatcher(
            Backend backend,
            Shared shared,
            @Nullable CallReporter reporter,
            SilentPeers silentPeers,
            DropSender drops) {
        this.backend = backend;
        this.lock = shared.lock;
        this.nodes = shared.nodes;
        this.reporter = reporter;
        this.silentPeers = silentPeers;
        this.drops = drops;
        this.deadlines = new Deadlines(backend, lock, shared.timeoutNanos, open.values(), this::timeOut);
        this.missedNames = shared.handsOverNames ? new MissedNameUpdates() : null;
    }

    /** Needs no lock. */
    Batch newBatch(int expectedSize) {
        return new Batch(lock.tickets(1), expectedSize);
    }

    /** Null if that batch has ended. */
    @Nullable
    Batch find(long ticket) {
        Batch batch = open.get(ticket);
        return batch != null ? batch : watching.get(ticket);
    }

    List<Batch> openBatches() {
        return Stream.concat(open.values().stream(), watching.values().stream()).toList();
    }

    /** Ends a wait for a word to change, and tells its node. Does nothing for another batch. */
    void stopWaiting(Batch batch) {
        if (!watching.containsKey(batch.ticket)) {
            return;
        }
        int life = batch.answerer(0);
        if (!lock.hasEnded() && nodes.status(life) == Status.OK) {
            Operation stop = new AccessOperation.StopWaiting(batch.operations.firstTag());
            backend.submit(Ids.node(life), new TaggedOperation(TaggedOperation.NO_RESULT, stop).writeTo(new Records()));
        }
        finish(batch, 0, Status.REFUSED, 0, 0);
    }

    OpenHandles trackHandles() {
        openHandles = openHandles == null ? new OpenHandles(nodes) : openHandles;
        return openHandles;
    }

    /** A node has given out the handles in these results. {@code batch} is null if it has timed out. */
    void granted(int life, ResultRun run, @Nullable Batch batch) {
        if (reporter != null) {
            reporter.granted(life, run, batch);
        }
        if (openHandles != null && run.hasValues()) {
            openHandles.granted(life, run.handles(), run.size(), batch == null ? null : batch.site);
        }
    }

    Deadlines deadlines() {
        return deadlines;
    }

    SendWindows windows() {
        return windows;
    }

    /** How many batches and drops have been sent. */
    long dispatched() {
        return dispatched;
    }

    /** Gives up the first {@code count} of these handles. It never waits, not even for room. */
    void drop(int life, int[] handles, int count) {
        if (openHandles != null && !openHandles.dropped(life, handles, count)) {
            return;
        }
        if (reporter != null && !lock.hasEnded()) {
            reporter.dropping(life, handles, count);
        }
        if (!lock.hasEnded() && nodes.status(life) == Status.OK) {
            dispatched++;
            drops.send(life, handles, count);
        }
    }

    /** Sends a batch, whatever the windows say. */
    void dispatch(Batch batch, int peer) {
        assert lock.isHeld();
        batch.seal();
        if (batch.isDone()) {
            return;
        }
        if (reporter != null) {
            reporter.sending(batch);
        }
        batch.viewVersion = nodes.version();
        dispatched++;
        batch.peer = peer;
        windows.enter(batch);
        if (batch.hasNoDeadline()) {
            watching.put(batch.ticket, batch);
        } else {
            open.put(batch.ticket, batch);
            deadlines.start(batch);
        }
        batch.operations.forEachLife((life, operations) -> submitTo(batch, life, operations));
        batch.operations.forgetRecords();
    }

    private void submitTo(Batch batch, int life, Records operations) {
        if (nodes.status(life) == Status.OK) {
            backend.submit(Ids.node(life), operations);
        } else {
            failWhatCannotRun(batch);
        }
    }

    /** Ends the operations that needed a life which no longer runs. */
    void nodesChanged(int versionBefore) {
        openBatches().forEach(this::failWhatCannotRun);
        if (nodes.version() != versionBefore && missedNames != null && !lock.hasEnded()) {
            // Only an excluded node may have known of some binds and unbinds, so the others are told now.
            missedNames.handOver(nodes, this::newBatch, this::dispatch);
        }
    }

    /** Ends all open batches, with a status that the checker takes for no answer at all. */
    void giveUpAll() {
        for (Batch batch : openBatches()) {
            for (int index = 0; index < batch.size(); index++) {
                finish(batch, index, Status.REFUSED, 0, 0);
            }
        }
    }

    /** A send to a crashed node is left to its deadline: nobody but this client knows of the crash. */
    private void failWhatCannotRun(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            Status status =
                    nodes.isExcluded(batch.answerer(index)) ? Status.LOST : nodes.status(batch.operations.actor(index));
            if (status != Status.OK) {
                finish(batch, index, status, status == Status.UNREACHABLE ? batch.operations.actor(index) : 0, 0);
            }
        }
    }

    /** Gives one operation its result. Returns false if it already has one. */
    boolean finish(Batch batch, int index, Status status, long value, int handle) {
        if (!batch.results().set(index, status, value, handle)) {
            return false;
        }
        finished(batch, index, index + 1);
        return true;
    }

    /** The operations from {@code first} up to {@code end} have just got their results. */
    void finished(Batch batch, int first, int end) {
        if (reporter != null) {
            reporter.finished(batch, first, end);
        }
        if (!batch.isDone()) {
            return;
        }
        (batch.hasNoDeadline() ? watching : open).remove(batch.ticket);
        windows.leave(batch);

        String name = batch.operations.writtenName();
        if (name != null
                && missedNames != null
                && batch.results().status(0) == Status.OK
                && batch.results().value(0) != 0) {
            missedNames.add(name, batch.results().value(0));
            if (batch.viewVersion != nodes.version() && !lock.hasEnded()) {
                missedNames.handOver(List.of(name), nodes, this::newBatch, this::dispatch);
            }
        }
        batch.over = true;
        batch.tellListeners();
    }

    private void timeOut(Batch batch) {
        for (int index = 0; index < batch.size(); index++) {
            finish(batch, index, Status.UNREACHABLE, silentPeers.culprit(batch.operations.actor(index), batch.peer), 0);
        }
    }
}
