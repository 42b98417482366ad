package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/**
 * Judges a cluster by what the program did and was told. It knows nothing of pins, proxies or backlinks. Nothing may be
 * freed that a handle, a name, an operation in progress or a message reaches. Once the cluster has settled, only the
 * clients' handles and names may keep anything.
 *
 * <p>When events come in their true order it judges every free and every load as it happens. Across processes only each
 * node's own events are in order, so it judges accesses at the home as they happen, and frees once all has settled.
 */
public final class Checker {

    /** Each look for overdue garbage walks the whole graph. */
    private static final int MAX_OBJECTS_FOR_OVERDUE_CHECK = 2000;

    /** Hears how one operation has ended. */
    public interface Outcome {
        void returned(Status status, long value);
    }

    private final boolean ordered;
    private final ShadowGraph graph = new ShadowGraph();
    private final Findings findings = new Findings();
    private final ContentsChecker contents;
    private final LinearizabilityChecker linearizability = new LinearizabilityChecker(findings::add);
    private final AtomicUpdateChecker atomics;
    private final FaultHistory faults;
    private final NameChecker names;
    private final ResultChecker results;
    private final WeakChecker weak;
    private final MoveChecker moves;
    private final EventOrder eventOrder;
    private final OutOfMemoryOracle outOfMemory;
    private final ErrorOracle errors;

    private final CostBounds costs;
    private final OverdueGarbage overdue;
    private final CheckerSettings settings;

    /** The lives whose objects, handles and messages no longer count. */
    private final IntSet writtenOff = new IntOpenHashSet(0);

    /** The lives whose handles a drain has closed. */
    private final IntSet withoutHandles = new IntOpenHashSet(0);

    /** Whether what a life holds keeps objects alive. */
    private final IntPredicate counts;

    public Checker(CheckerSettings settings) {
        this.ordered = settings.ordered();
        this.atomics = new AtomicUpdateChecker(ordered, findings::add);
        this.faults = new FaultHistory(settings);
        this.names = new NameChecker(settings, faults, graph, this::holdName, findings::add);
        this.weak = new WeakChecker(settings, faults, graph, findings::add);
        this.moves = new MoveChecker(
                graph, ordered, life -> writtenOff.contains(life), this::loseLater, this::stopJudging, findings::add);
        this.eventOrder = new EventOrder(this::apply, life -> faults.isCrashed(life) || faults.isExcluded(life));
        this.results = new ResultChecker(
                ordered,
                graph,
                linearizability,
                atomics,
                names,
                weak,
                life -> writtenOff.contains(life),
                findings::add);
        this.outOfMemory = new OutOfMemoryOracle(settings, faults, graph);
        this.contents = new ContentsChecker(ordered, graph, linearizability, atomics, outOfMemory, moves, findings);
        this.errors = new ErrorOracle(settings, faults, graph, outOfMemory, names);
        this.costs = new CostBounds(settings, faults);
        this.overdue = new OverdueGarbage(settings, faults, graph);
        this.settings = settings;
        // The last events of a killed process may be missing, so what it seems to hold cannot prove a free premature.
        this.counts = life -> !writtenOff.contains(life) && (ordered || !faults.isCrashed(life));
    }

    public CheckerSettings settings() {
        return settings;
    }

    /** To be told of every fault on a link. */
    public FaultHistory faultHistory() {
        return faults;
    }

    /** Hears what has taken effect on a node. */
    public synchronized void observe(int life, Event event, long id, long first, long second) {
        if (ordered) {
            apply(life, event, id, first, second);
        } else {
            eventOrder.add(life, event, id, first, second);
        }
    }

    private void apply(int life, Event event, long id, long first, long second) {
        if (!event.isAboutObject()) {
            observeNode(life, event, first);
            return;
        }
        outOfMemory.changed();
        costs.observe(event, graph.size());
        if (event == Event.LAPSED && !writtenOff.contains(life) && !errors.explainsLapse(life, (int) first, id)) {
            String lease = "node " + Ids.node((int) first) + "'s lease on %s ran out, and no fault explains it";
            findings.add(Finding.of(Kind.WRONG_ERROR, lease, id));
        }
        if (findings.explainer.observe(life, event, id, (int) first)
                || writtenOff.contains(life)
                || moves.observe(life, event, id, first, second)
                || isLost(id)) {
            return;
        }
        ShadowObject shadow = ordered && event != Event.ALLOCATED ? graph.find(id) : graph.findOrAdd(id);
        if (shadow == null || event == Event.MISSED) {
            // A drain moves garbage too. If a leader was excluded in mid-verdict, that may point to what is freed.
            boolean isExcused = graph.isDoubtful(id)
                    || (event == Event.MISSED
                            && errors.hasDrained()
                            && faults.exclusions() > 0
                            && (shadow == null || shadow.dead));
            if (!isExcused && event != Event.RECEIVED && (event != Event.HELD || first > 0)) {
                findings.premature(id, "node " + Ids.node(life) + " used %s after it had been freed", List.of(id));
            }
            return;
        }
        if (!contents.observe(life, event, shadow, first, second)) {
            observeObject(life, event, shadow, first, second);
        }
    }

    private void observeObject(int life, Event event, ShadowObject shadow, long first, long second) {
        switch (event) {
            case ALLOCATED -> {
                shadow.slots = new long[(int) first];
                shadow.scalarBytes = (int) second;
                outOfMemory.allocated(shadow);
            }
            case HELD -> {
                hold(shadow, life, life, first);
                outOfMemory.noLongerUsed(shadow.everNamed && first < 0 ? shadow : null);
            }
            case SENT -> {
                shadow.see(Ids.node((int) first));
                if (writtenOff.contains((int) first)) {
                    faults.restartLease((int) first);
                }
                hold(shadow, life, (int) first, 1);
            }
            case RECEIVED -> {
                shadow.see(Ids.node(life));
                hold(shadow, (int) first, life, -1);
            }
            case WEAK_MADE -> {
                shadow.referent = first;
                outOfMemory.noLongerUsed(shadow);
            }
            case DEREFERENCED -> {
                weak.dereferenced(shadow, first, counts);
                outOfMemory.noLongerUsed(graph.find(first));
                overdue.forget();
            }
            case MOVE_STARTED -> {
                moves.started(life, shadow, (int) first);
                costs.moveStarted(shadow.slots.length);
                outOfMemory.moveStarted(shadow, life, (int) first);
            }
            case CELL_ARRIVED -> moves.cellArrived(shadow, Cell.of((int) first), second);
            default -> judgeFree(shadow, event == Event.FREED);
        }
    }

    private void observeNode(int life, Event event, long first) {
        if (writtenOff.contains(life)) {
            return;
        }
        if (event == Event.ROOM_AWAITED) {
            errors.roomAwaited(life, first > 0);
        } else if (event == Event.HANDLES_CLOSED) {
            withoutHandles.add(life);
            graph.all().forEach(shadow -> shadow.closeHandles(life));
        } else {
            outOfMemory.refused(life, first != 0, counts);
        }
    }

    /** The garbage that the collector must free from now on. */
    public synchronized void promise(Promise promise) {
        outOfMemory.promise(promise);
    }

    /** A client has been given a handle of this life, or with -1 is about to give it up. */
    public synchronized void handle(int life, long id, int change) {
        errors.countHandles(change);
        if (writtenOff.contains(life) || withoutHandles.contains(life) || isLost(id)) {
            return;
        }
        ShadowObject shadow = ordered ? graph.find(id) : graph.findOrAdd(id);
        if (shadow != null) {
            hold(shadow, life, ShadowObject.CLIENT, change);
            outOfMemory.noLongerUsed(shadow);
        } else if (change > 0 && !graph.isDoubtful(id)) {
            findings.premature(id, "node " + Ids.node(life) + " used %s after it had been freed", List.of(id));
        }
    }

    /** A client has been told that this object is freed. */
    public synchronized void toldFreed(long id) {
        ShadowObject shadow = isLost(id) ? null : graph.find(id);
        if (shadow != null && !shadow.freed && (ordered || !shadow.hasMoved)) {
            findings.add(Finding.of(Kind.WRONG_VALUE, "the program was told that %s was freed, and it was not", id));
        }
    }

    /** A client sends off a batch that counts for so many operations. Returns its number; its calls follow. */
    public synchronized int started(int operations) {
        errors.started(operations);
        costs.started(operations);
        return outOfMemory.started();
    }

    public synchronized void ended(int batch, int operations) {
        errors.ended(operations);
        outOfMemory.ended(batch);
    }

    /** A client gives up so many handles. */
    public synchronized void dropped(int handles) {
        errors.started(handles);
        errors.ended(handles);
        costs.started(handles);
    }

    /** Nobody wants what this batch allocates, so it is no reason for a heap to be full. */
    public synchronized void abandonedAllocations(int batch) {
        outOfMemory.ended(batch);
    }

    /** Such a batch has brought this object. */
    public synchronized void unwanted(long id) {
        ShadowObject shadow = graph.find(id);
        if (shadow != null) {
            shadow.neededUntil = 0;
        }
    }

    /** A client has gone, and with it what it knew of binds that a silent node has missed. */
    public synchronized void clientLeft() {
        names.allowAnyValue();
        errors.callGivenUp();
    }

    /** A program is about to make this call. */
    public synchronized Outcome called(Call call) {
        costs.called(call);
        errors.called(call);
        Outcome answer = results.called(call);
        int batch = outOfMemory.lastBatch();
        return (status, value) -> returned(call, batch, answer, status, value);
    }

    /** {@link Status#REFUSED} also stands for a call that its client has given up. */
    private synchronized void returned(Call call, int batch, Outcome answer, Status status, long value) {
        costs.returned(status, names.size());
        answer.returned(status, value);
        errors.returned(call);
        if (status == Status.UNREACHABLE) {
            errors.callGivenUp();
        }
        List<Long> ids = call.id() == 0 || status == Status.OK ? List.of() : List.of(call.id());
        if (!errors.explains(call, batch, status, value) && findings.prematureFrees() == 0) {
            String error = status.name().toLowerCase(Locale.ROOT).replace('_', '-');
            String why = status == Status.OUT_OF_MEMORY
                    ? "though there was room, or garbage to free"
                    : "and no fault explains it";
            findings.add(new Finding(Kind.WRONG_ERROR, call.describe() + " failed as " + error + ", " + why, ids));
        }
    }

    /** Leases are there to free what a crashed node held, so under them that is not premature. */
    public synchronized void crash(int life) {
        faults.crash(life);
        eventOrder.passOnDelayed();
        if (settings.hasLeases()) {
            writeOff(life);
        }
    }

    public synchronized void exclude(int life) {
        faults.exclude(life);
        eventOrder.passOnDelayed();
        writtenOff.add(life);
        moves.interrupt(life);
        names.exclude();
        writeOff(life);
    }

    private void writeOff(int life) {
        writtenOff.add(life);
        errors.roomAwaited(life, false);
        graph.all().filter(any -> any.home == life).toList().forEach(this::lose);
    }

    private void lose(ShadowObject shadow) {
        outOfMemory.mayLeaveProxies(shadow);
        forget(shadow);
    }

    /** It was on its way to a life that has been excluded. */
    private void loseLater(ShadowObject shadow) {
        lose(shadow);
        names.exclude();
    }

    private boolean isLost(long id) {
        return writtenOff.contains(graph.home(id));
    }

    private void holdName(long id, int change) {
        ShadowObject shadow = isLost(id) ? null : ordered ? graph.find(id) : graph.findOrAdd(id);
        if (shadow != null) {
            shadow.names += change;
            outOfMemory.noLongerUsed(change < 0 ? shadow : null);
        }
        if (change > 0 && !isLost(id) && !graph.isDoubtful(id) && (shadow == null || shadow.dead)) {
            findings.premature(id, "%s has a name, after it or something that it reaches was freed", List.of(id));
        }
    }

    /** Roughly what the checker takes in the JVM. Walks the whole graph. */
    public synchronized long estimateBytes() {
        return graph.all().mapToLong(ShadowObject::estimateBytes).sum() + 2 * names.bytesAtNodes();
    }

    /** Gives its memory back. It can judge nothing afterwards. */
    public synchronized void discard() {
        graph.clear();
        linearizability.clear();
        names.clear();
    }

    /** How many objects no root reaches now, and are not yet freed. Walks the whole graph. */
    public synchronized long countGarbage() {
        Predicate<ShadowObject> live = graph.reachable(shadow -> shadow.isRoot(counts), shadow -> !shadow.freed);
        return graph.all().filter(shadow -> !shadow.freed && !live.test(shadow)).count();
    }

    /** Judges how long garbage stays in a cluster that is not waited for; to be called now and then. */
    public synchronized void checkOverdue(Promise promise) {
        if (promise == Promise.NOTHING || graph.size() > MAX_OBJECTS_FOR_OVERDUE_CHECK) {
            overdue.forget();
        } else if (overdue.isTimeToLook()) {
            List<ShadowObject> late = overdue.look(promise, counts);
            if (!late.isEmpty() && !findings.has(Kind.OVERDUE)) {
                List<Long> ids = new ArrayList<>();
                String template =
                        "garbage has stayed too long, though its nodes can talk: " + Findings.chain(late, ", ", ids);
                findings.add(new Finding(Kind.OVERDUE, template, ids));
            }
        }
    }

    /** Judges what a settled cluster has cost. */
    public synchronized void checkCosts(ClusterCosts spent) {
        if (settings.simulated() && findings.isEmpty()) {
            costs.judge(spent, graph.size(), errors.underWay(), errors.hasAnyHeapBeenFull())
                    .forEach(findings::add);
        }
    }

    /** What has gone wrong so far, without waiting for the cluster to settle. */
    public synchronized List<Finding> findings() {
        return findings.all();
    }

    /**
     * Judges a settled cluster.
     *
     * @param realObjects how many objects each running life really has
     */
    public synchronized Audit audit(Promise promise, Int2LongMap realObjects) {
        Predicate<ShadowObject> followed = shadow -> !shadow.freed && counts.test(shadow.home);
        Predicate<ShadowObject> certainlyLive =
                graph.reachable(shadow -> shadow.isRoot(counts), followed.and(shadow -> !shadow.doubtful));
        graph.all()
                .filter(shadow -> shadow.condemned && !shadow.doubtful)
                .filter(certainlyLive)
                .forEach(shadow ->
                        findings.premature(shadow.id, "%s was freed, and is still reachable", List.of(shadow.id)));
        Predicate<ShadowObject> live = graph.reachable(shadow -> shadow.isRoot(counts), followed);
        if (faults.isCalm() && errors.underWay() == 0) {
            results.settled();
            errors.calm();
            LongSet named = names.candidates();
            // A root that only its node knows of is a leak.
            live = graph.reachable(
                    shadow -> shadow.hasHandle(counts)
                            || (shadow.isRoot(counts) && (named == null || named.contains(shadow.id))),
                    followed);
        }
        List<ShadowObject> garbage = new ArrayList<>();
        Int2LongMap expectedObjects = new Int2LongOpenHashMap();
        Predicate<ShadowObject> isGarbage = live.negate();
        graph.all()
                .filter(shadow -> !shadow.freed && realObjects.containsKey(shadow.home))
                .forEach(shadow -> {
                    expectedObjects.mergeLong(shadow.home, 1, Long::sum);
                    if (isGarbage.test(shadow)) {
                        garbage.add(shadow);
                    }
                });
        List<Finding> all = new ArrayList<>(findings.all());
        for (int life : realObjects.keySet().intStream().sorted().toArray()) {
            expectedObjects.mergeLong(life, moves.duplicates(life), Long::sum);
            if (realObjects.get(life) != expectedObjects.get(life)) {
                all.add(Finding.of(
                        Kind.BOOKKEEPING,
                        "node " + Ids.node(life) + " has " + realObjects.get(life) + " objects, and should have "
                                + expectedObjects.get(life)));
            }
        }
        List<int[]> blocked = faults.blockedLinks();
        List<ShadowObject> unexcused =
                LeakClassifier.unexcused(graph, garbage, promise, faults.mayStillHold(!blocked.isEmpty()), blocked);
        if (!unexcused.isEmpty() && all.stream().noneMatch(finding -> finding.kind() == Kind.GARBAGE_LEFT)) {
            // The finding is kept, because garbage that is left now is a fault even if it goes later.
            findings.add(Findings.describeGarbage(unexcused));
            all.add(Findings.describeGarbage(unexcused));
        }
        graph.all().filter(shadow -> shadow.freed).toList().forEach(graph::remove);
        return new Audit(findings.prematureFrees(), garbage.size(), all);
    }

    private void hold(ShadowObject shadow, int life, int otherLife, long change) {
        if (change > 0 && shadow.dead) {
            findings.premature(
                    shadow.id, "%s is in use, after it or something that it reaches was freed", List.of(shadow.id));
        }
        shadow.hold(life, otherLife, change);
    }

    private void judgeFree(ShadowObject shadow, boolean freed) {
        List<ShadowObject> path = ordered && !shadow.condemned ? graph.pathTo(shadow, counts) : List.of();
        if (!path.isEmpty()) {
            List<Long> ids = new ArrayList<>(List.of(shadow.id));
            String chain = Findings.chain(path, " -> ", ids);
            findings.premature(shadow.id, "%s was freed while " + path.get(0).holder(counts) + " held " + chain, ids);
        }
        shadow.condemned = true;
        shadow.freed = freed;
        if (freed && settings.hasLeases() && faults.changes() > 0) {
            outOfMemory.mayLeaveProxies(shadow);
        }
        if (freed && ordered) {
            forget(shadow);
        }
    }

    private void forget(ShadowObject shadow) {
        graph.remove(shadow);
        stopJudging(shadow.id);
    }

    private void stopJudging(long id) {
        linearizability.forget(id);
        atomics.forget(id);
    }
}
