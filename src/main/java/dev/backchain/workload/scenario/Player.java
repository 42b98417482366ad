package dev.backchain.workload.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import dev.backchain.cluster.ObjectId;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Stats;
import dev.backchain.config.Link;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.LivelockException;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.runtime.inspect.RankDescriptions;
import dev.backchain.text.Numbers;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RecordedSearch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.stream.Collectors;

/** Plays statements on a cluster, one after another, for a scenario or for the shell. */
public final class Player {
    /** With more live objects than this, it is too slow to report what each {@code settle} has freed. */
    private static final int MAX_OBJECTS_TO_REPORT_FREED = 2000;

    private static final int MAX_FREED_NAMED = 12;

    private final Cluster cluster;
    private final Client client;
    private final Narrator narrator;
    private final FateTracker fates;
    private final Expectations expectations;
    private final BulkCalls bulkCalls;

    private final Watches watches = new Watches();

    private final Map<Integer, SingleOperations> clients = new HashMap<>();

    /** The operations that {@code start} has begun, in order, and the keys of those that have ended. */
    private final TreeMap<Long, SingleOperations.Started> started = new TreeMap<>();

    private final Queue<Long> ended = new PriorityBlockingQueue<>();
    private long lastStartKey;

    /** These two belong to the client that acts. */
    private SingleOperations operations;

    private Labels labels;
    private List<String> lastOrder = List.of();
    private final SearchOutcomes searchOutcomes = new SearchOutcomes();
    private long visitedAtLastSettle;

    public Player(Cluster cluster, Narrator narrator) {
        this.cluster = cluster;
        this.client = cluster.controller().client();
        this.narrator = narrator;
        this.labels = new Labels(client.nodeStates(), narrator);
        this.fates = new FateTracker(client);
        this.operations = new SingleOperations(cluster, labels, fates, narrator);
        clients.put(1, operations);
        this.bulkCalls = new BulkCalls(cluster, fates);
        this.expectations = new Expectations(cluster, labels, fates);
    }

    /** Throws {@link StatementFailure} if it fails. */
    public void play(Statement statement) {
        translateFailures(() -> {
            dispatch(statement);
            finishStarted(false);
        });
    }

    /** Waits for the operations that {@code start} has begun. */
    public void finish() {
        bulkCalls.labelAll();
        translateFailures(() -> finishStarted(true));
    }

    /** An object's label, or its id if it has none. */
    public String label(long id) {
        return labels.label(id);
    }

    /** The labels of what a node holds. */
    public List<String> heldBy(int node) {
        return labels.heldBy(node);
    }

    /** Whether it only lays or ends a fault, or lets time pass. Such a statement needs no labels. */
    public static boolean isFault(Statement statement) {
        return statement instanceof Statement.Hold
                || statement instanceof Statement.Resume
                || statement instanceof Statement.Partition
                || statement instanceof Statement.Heal
                || statement instanceof Statement.Reconnect
                || statement instanceof Statement.Pause
                || statement instanceof Statement.Skew
                || statement instanceof Statement.Crash
                || statement instanceof Statement.Exclude
                || statement instanceof Statement.Restart
                || statement instanceof Statement.SetLink
                || statement instanceof Statement.DelayFrame
                || statement instanceof Statement.Wait;
    }

    static boolean needsSimulator(Statement statement) {
        return statement instanceof Statement.SetLink
                || statement instanceof Statement.DelayFrame
                || statement instanceof Statement.Skew
                || statement instanceof Statement.SetWindow
                || statement instanceof Statement.Encode
                || statement instanceof Statement.ActAs
                || statement instanceof Statement.Detach;
    }

    private void translateFailures(Runnable action) {
        try {
            action.run();
        } catch (OperationException | IndexOutOfBoundsException | LivelockException e) {
            StatementFailure failure = StatementFailure.impossible(labels.replaceIds(e.getMessage()));
            failure.initCause(e);
            throw failure;
        }
    }

    private void dispatch(Statement statement) {
        if (statement instanceof Statement.Bulk bulk) {
            bulkCalls.play(bulk, labels);
            return;
        }
        if (!wrapsBulk(statement)) {
            bulkCalls.labelAll();
        }
        SingleOperations.Started operation = operations.start(statement);
        if (operation != null) {
            complete(operation);
            cluster.controller().client().awaitDrops();
        } else if (!playLocal(statement)
                && !playSimulatorSetting(statement)
                && !playFault(statement)
                && !playObservation(statement)) {
            throw OperationException.of(Status.REFUSED);
        }
    }

    private static boolean wrapsBulk(Statement statement) {
        return (statement instanceof Statement.Attempt attempt && attempt.statement() instanceof Statement.Bulk)
                || (statement instanceof Statement.ExpectError expected
                        && expected.statement() instanceof Statement.Bulk);
    }

    /** Waits for an operation. If the wait is interrupted the operation goes on, so it is kept to be finished later. */
    private void complete(SingleOperations.Started operation) {
        try {
            operation.finish().run();
        } catch (IllegalStateException e) {
            if (Thread.currentThread().isInterrupted()) {
                finishLater(operation);
            }
            throw e;
        }
    }

    /** This and the next methods each play one family of statements, and return false for any other statement. */
    private boolean playLocal(Statement statement) {
        if (statement instanceof Statement.Drop it) {
            it.labels().forEach(label -> labels.drop(it.node(), label));
            cluster.controller().client().awaitDrops();
        } else if (statement instanceof Statement.Cancel) {
            cancel();
        } else if (statement instanceof Statement.Compact it) {
            cluster.node(it.node()).compact();
        } else if (statement instanceof Statement.Enter it) {
            enter(operations.actor(it.node()));
        } else if (statement instanceof Statement.Leave it) {
            leave(operations.actor(it.node()));
        } else if (statement instanceof Statement.Attempt it) {
            SingleOperations.Started operation = it.waits() ? null : operations.start(it.statement());
            if (operation != null) {
                finishLater(operation);
            } else {
                reportIfFailing(() -> dispatch(it.statement()));
            }
        } else {
            return false;
        }
        return true;
    }

    private boolean playFault(Statement statement) {
        Faults faults = cluster.faults();
        if (statement instanceof Statement.Hold it) {
            faults.hold(it.from(), it.to());
        } else if (statement instanceof Statement.Resume it) {
            faults.resume(it.from(), it.to());
        } else if (statement instanceof Statement.Partition it) {
            faults.partition(it.groups());
        } else if (statement instanceof Statement.Heal) {
            faults.heal();
        } else if (statement instanceof Statement.Reconnect it) {
            faults.reconnect(it.a(), it.b());
        } else if (statement instanceof Statement.Pause it && it.on()) {
            fates.remember(it.node());
            faults.pause(it.node());
        } else if (statement instanceof Statement.Pause it) {
            faults.unpause(it.node());
        } else if (statement instanceof Statement.Crash it) {
            fates.remember(it.node());
            faults.crash(it.node());
        } else if (statement instanceof Statement.Exclude it) {
            exclude(it);
        } else if (statement instanceof Statement.Restart it) {
            fates.remember(it.node());
            faults.restart(it.node());
            try {
                finishStarted(false);
            } finally {
                // An operation that was started earlier may fail here. The shell goes on after that, so the handles
                // must still be forgotten.
                clients.values().forEach(each -> each.labels().forget(it.node()));
            }
        } else if (statement instanceof Statement.Drain it) {
            cluster.drain(it.node());
        } else if (statement instanceof Statement.Wait it) {
            cluster.sleep(it.duration());
        } else if (statement instanceof Statement.Gc it) {
            cluster.setAutomaticSearch(it.on());
        } else {
            return false;
        }
        return true;
    }

    private boolean playObservation(Statement statement) {
        if (statement instanceof Statement.Settle) {
            settle();
        } else if (statement instanceof Statement.Check) {
            settle();
            cluster.controller().audit();
        } else if (statement instanceof Statement.Search it) {
            search(it.label());
        } else if (statement instanceof Statement.Why it) {
            why(labels.id(it.label()).bits());
        } else if (statement instanceof Statement.Watch it) {
            watches.watchEnd(it.label(), () -> cluster.whenFreed(labels.id(it.label())));
        } else if (statement instanceof Statement.WatchChange it) {
            watches.watchChange(it, labels.handle(it.node(), it.label()));
        } else if (statement instanceof Statement.Show) {
            expectations.view().show(labels::label).forEach(narrator::say);
        } else if (statement instanceof Statement.ExpectState it) {
            expectations.check(it);
        } else if (statement instanceof Statement.ExpectHome it) {
            expectations.check(it);
        } else if (statement instanceof Statement.ExpectObjects it) {
            expectations.checkObjects(it.count());
        } else if (statement instanceof Statement.ExpectOrder it) {
            if (!it.labels().stream()
                    .map(label -> label(labels.id(label).bits()))
                    .toList()
                    .equals(lastOrder)) {
                throw StatementFailure.unexpected("the order was " + String.join(" ", lastOrder));
            }
        } else if (statement instanceof Statement.ExpectError it) {
            expectError(it);
        } else {
            return false;
        }
        return true;
    }

    private void enter(int node) {
        finishStarted(true);
        cluster.node(node).enter();
        labels.enter(node);
    }

    private void leave(int node) {
        finishStarted(true);
        labels.leave(node);
        cluster.controller().client().awaitDrops();
        cluster.node(node).leave();
    }

    private void reportIfFailing(Runnable action) {
        try {
            action.run();
        } catch (OperationException e) {
            narrator.say(labels.replaceIds(e.getMessage()));
        }
    }

    private void cancel() {
        finishStarted(false);
        if (started.isEmpty()) {
            narrator.say("no operation is under way");
        } else {
            started.pollLastEntry().getValue().pending().cancel();
        }
    }

    private void finishLater(SingleOperations.Started operation) {
        long key = ++lastStartKey;
        started.put(key, operation);
        operation.pending().whenDone(() -> ended.add(key));
    }

    private void finishStarted(boolean waits) {
        for (Long key; (key = waits && !started.isEmpty() ? started.firstKey() : ended.poll()) != null; ) {
            SingleOperations.Started operation = started.remove(key);
            if (operation != null) {
                reportIfFailing(() -> complete(operation));
            }
        }
    }

    private void exclude(Statement.Exclude exclusion) {
        fates.remember(exclusion.node());
        if (exclusion.via() == Statement.ANY_NODE) {
            cluster.faults().exclude(exclusion.node());
        } else {
            cluster.controller().nodes().decideToExclude(exclusion.node());
            cluster.controller().nodes().announce(exclusion.via());
        }
    }

    private boolean playSimulatorSetting(Statement statement) {
        Controller controller = cluster.controller();
        if (!needsSimulator(statement)) {
            return false;
        } else if (controller.simulator().isEmpty()) {
            throw StatementFailure.impossible(
                    "only the sim transport can change a link, a clock, the window, the encoding or the client");
        } else if (statement instanceof Statement.Encode) {
            client.run(controller.simulator().orElseThrow()::encodeMessages);
        } else if (statement instanceof Statement.SetLink it) {
            controller
                    .faults()
                    .setLink(it.from(), it.to(), new Link(it.latency(), Duration.ZERO, it.lossPercent() / 100.0));
        } else if (statement instanceof Statement.DelayFrame it) {
            controller
                    .faults()
                    .delay(it.from(), it.to(), it.frame(), it.duration().toNanos());
        } else if (statement instanceof Statement.Skew it) {
            cluster.faults().skew(it.node(), it.jump());
        } else if (statement instanceof Statement.SetWindow it) {
            controller.faults().setWindow(it.operations());
        } else if (statement instanceof Statement.ActAs it) {
            actAs(it.client());
        } else if (statement instanceof Statement.Detach it) {
            controller.detach(it.client());
            clients.remove(it.client());
            actAs(1);
        }
        return true;
    }

    private void actAs(int number) {
        cluster.controller().actAs(number);
        operations = clients.computeIfAbsent(
                number, first -> new SingleOperations(cluster, labels.forAnotherClient(), fates, narrator));
        labels = operations.labels();
    }

    private void settle() {
        finishStarted(true);
        cluster.settle();
        watches.takeEnded().forEach(report -> reportIfFailing(() -> narrator.say(report.get())));
        if (fates.unfreed() > MAX_OBJECTS_TO_REPORT_FREED) {
            return;
        }
        List<ObjectId> freed = fates.newlyFreed();
        Stats stats = cluster.stats();
        long visited = stats.visited() - visitedAtLastSettle;
        visitedAtLastSettle = stats.visited();
        if (visited > 0 && cluster.controller().resolvedConfig().collector().searchesBackward()) {
            searchOutcomes.since(client, labels::label).forEach(narrator::say);
        }
        String names = freed.stream()
                .limit(MAX_FREED_NAMED)
                .map(id -> labels.label(id.bits()))
                .collect(Collectors.joining(" ", "freed ", freed.size() > MAX_FREED_NAMED ? " ..." : ""));
        narrator.say((visited == 0 ? "" : "the collector examined " + Numbers.count(visited, "block") + "; ")
                + (freed.isEmpty() ? "nothing freed" : names) + "; " + Numbers.count(stats.live(), "object")
                + " left");
    }

    private void why(long id) {
        HeapView view = expectations.view();
        narrator.say(view.why(id, labels::label, client.locator()));
        new RankDescriptions(view).explain(id, labels::label).forEach(narrator::say);
    }

    private void search(String label) {
        ObjectId id = labels.id(label);
        RecordedSearch search = RecordedSearch.run(client, id.bits());
        lastOrder = search.order(labels::label);
        narrator.searched(search, labels::label);
        if (search.isAbridged()) {
            narrator.say("only the first " + NodeLimits.SEARCH_STEPS + " steps of each node are shown");
        }
        narrator.say(search.conclusion(labels::label));
    }

    private void expectError(Statement.ExpectError expected) {
        String wanted = "expected the error " + expected.kind().word();
        try {
            dispatch(expected.statement());
        } catch (OperationException e) {
            if (e.kind().toString().equals(expected.kind().word())) {
                return;
            }
            throw StatementFailure.unexpected(wanted + ", but got " + labels.replaceIds(e.getMessage()));
        }
        throw StatementFailure.unexpected(wanted + ", but the statement succeeded");
    }
}
