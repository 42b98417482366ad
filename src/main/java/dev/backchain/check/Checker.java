package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Judges a collector by what the program did. Handles, names, operations in progress and references inside messages
 * are the roots; it knows nothing of pins, proxies or backlinks.
 *
 * <p>When events come in their true order it judges every free and every load as it happens. Across processes only each
 * node's own events are in order, so it judges accesses at the home as they happen, and frees once all has settled.
 */
public final class Checker {
    private static final int MAX_FINDINGS = 10;
    private static final int MAX_NAMED = 8;

    /** Hears how one load or store has ended. */
    public interface Outcome {
        void returned(boolean succeeded, long loaded);
    }

    private final boolean ordered;
    private final Histories histories = new Histories(this::report);
    private final Bindings bindings = new Bindings(this::holdForName);
    private final ShadowGraph graph = new ShadowGraph();
    private final IntSet crashed = new IntOpenHashSet(0);
    private final IntSet excluded = new IntOpenHashSet(0);
    private final IntPredicate counts;
    private final LongSet freedEarly = new LongOpenHashSet(0);
    private final List<Finding> findings = new ArrayList<>();

    public Checker(boolean ordered) {
        this.ordered = ordered;
        // The last events of a killed process may be missing, so it is no witness against a collector.
        this.counts = life -> !excluded.contains(life) && (ordered || !crashed.contains(life));
    }

    /** Hears what has taken effect on a node. */
    public synchronized void observe(int life, Event event, long id, long first, long second) {
        if (excluded.contains(life) || excluded.contains(Ids.home(id))) {
            return;
        }
        Shadow shadow = ordered && event != Event.ALLOCATED ? graph.find(id) : graph.findOrAdd(id);
        if (shadow == null || event == Event.MISSED) {
            if (event != Event.RECEIVED && (event != Event.HELD || first > 0)) {
                premature(id, "node " + Ids.node(life) + " used %s after it had been freed", List.of(id));
            }
            return;
        }
        switch (event) {
            case ALLOCATED -> shadow.slots = new long[(int) first];
            case HELD -> hold(shadow, life, life, first);
            case SENT -> {
                shadow.seenBy |= 1L << Ids.node((int) first);
                hold(shadow, life, (int) first, 1);
            }
            case RECEIVED -> hold(shadow, (int) first, life, -1);
            case STORED -> store(shadow, (int) first, second);
            case LOADED -> judgeLoad(life, shadow, (int) first, second);
            default -> judgeFree(shadow, event == Event.FREED);
        }
    }

    /** A program is about to load or store a cell. Returns null if that cannot be judged. */
    public synchronized @Nullable Outcome called(long id, int cell, boolean store, long stored) {
        Shadow shadow = ordered ? graph.find(id) : null;
        if (shadow == null || (Cells.isSlot(cell) && Cells.index(cell) >= shadow.slots.length)) {
            return null;
        }
        Histories.Call call = histories.called(id, cell, store, stored, shadow.value(cell));
        return (succeeded, loaded) -> returned(call, succeeded, loaded);
    }

    /** A program is about to bind a name to an object, or with id 0 to unbind it. */
    public synchronized Outcome named(String name, long id) {
        long call = bindings.called(name);
        return (succeeded, unused) -> named(name, call, succeeded, id);
    }

    private synchronized void named(String name, long call, boolean succeeded, long id) {
        bindings.returned(name, call, succeeded, id);
    }

    /** So that a name counts as a root even if its home should wrongly let go of it. */
    private void holdForName(long id, int change) {
        observe(Ids.home(id), Event.HELD, id, change, 0);
    }

    private synchronized void returned(Histories.Call call, boolean succeeded, long loaded) {
        histories.returned(call, succeeded, loaded);
    }

    public synchronized void crash(int life) {
        crashed.add(life);
    }

    /** Its objects, handles and messages no longer count. */
    public synchronized void exclude(int life) {
        crashed.remove(life);
        excluded.add(life);
        for (Shadow shadow :
                graph.all().stream().filter(any -> Ids.home(any.id) == life).toList()) {
            forget(shadow);
        }
    }

    /** How many objects no root reaches now, and are not yet freed. Walks the whole graph. */
    public synchronized long countGarbage() {
        Predicate<Shadow> live = graph.reachable(shadow -> shadow.isRoot(counts), shadow -> !shadow.freed);
        return graph.all().stream()
                .filter(shadow -> !shadow.freed && !live.test(shadow))
                .count();
    }

    /** What has gone wrong so far, without waiting for the cluster to settle. */
    public synchronized List<Finding> findings() {
        return List.copyOf(findings);
    }

    /**
     * Judges a settled cluster.
     *
     * @param realObjects how many objects each running life really has
     */
    public synchronized Audit audit(Promise promise, Int2LongMap realObjects) {
        return audit(promise, realObjects, new long[0]);
    }

    /** The same, with links out of order: each is a mask with the bits of its two nodes, modulo 64. */
    public synchronized Audit audit(Promise promise, Int2LongMap realObjects, long[] faultyLinks) {
        Predicate<Shadow> live = graph.reachable(
                shadow -> shadow.isRoot(counts), shadow -> !shadow.freed && counts.test(Ids.home(shadow.id)));
        List<Shadow> garbage = new ArrayList<>();
        Int2LongMap expectedObjects = new Int2LongOpenHashMap();
        for (Shadow shadow : graph.all()) {
            if (shadow.takenAway && live.test(shadow)) {
                premature(shadow.id, "%s was freed, and is still reachable", List.of(shadow.id));
            }
            if (!shadow.freed && realObjects.containsKey(Ids.home(shadow.id))) {
                expectedObjects.mergeLong(Ids.home(shadow.id), 1, Long::sum);
                if (!live.test(shadow)) {
                    garbage.add(shadow);
                }
            }
        }
        List<Finding> all = new ArrayList<>(findings);
        for (int life : realObjects.keySet().intStream().sorted().toArray()) {
            if (realObjects.get(life) != expectedObjects.get(life)) {
                all.add(Finding.of(
                        Kind.BOOKKEEPING,
                        "node " + Ids.node(life) + " has " + realObjects.get(life) + " objects, and should have "
                                + expectedObjects.get(life)));
            }
        }
        List<Shadow> unexcused =
                Leftovers.unexcused(graph, garbage, promise, silentNodes(faultyLinks.length > 0), faultyLinks);
        if (!unexcused.isEmpty() && all.stream().noneMatch(finding -> finding.kind() == Kind.GARBAGE_LEFT)) {
            // Kept, because garbage that is overdue now is a fault even if it goes later.
            report(describeGarbage(unexcused));
            all.add(describeGarbage(unexcused));
        }
        graph.all().removeIf(shadow -> shadow.freed);
        return new Audit(freedEarly.size(), garbage.size(), all);
    }

    /** While one node is silent no exclusion can be completed, so excluded nodes may still hold things too. */
    private long silentNodes(boolean faultyLinks) {
        long mask = 0;
        for (IntSet lives : crashed.isEmpty() && !faultyLinks ? List.<IntSet>of() : List.of(crashed, excluded)) {
            mask |= lives.intStream().mapToLong(life -> 1L << Ids.node(life)).reduce(0, (a, b) -> a | b);
        }
        return mask;
    }

    private void hold(Shadow shadow, int life, int otherLife, long change) {
        if (change > 0 && shadow.dead) {
            premature(shadow.id, "%s is in use, after it or something that it reaches was freed", List.of(shadow.id));
        }
        shadow.hold(life, otherLife, change);
    }

    private void store(Shadow shadow, int cell, long value) {
        shadow.store(cell, value);
        histories.stored(shadow.id, cell, value);
        Shadow target = ordered && Cells.isSlot(cell) && value != 0 ? graph.find(value) : null;
        if (target != null) {
            graph.noteEdge(shadow, Cells.index(cell), target);
        }
    }

    private void judgeLoad(int life, Shadow shadow, int cell, long value) {
        if ((ordered || life == Ids.home(shadow.id)) && value != shadow.value(cell)) {
            String what = Cells.isSlot(cell)
                    ? "the wrong pointer from slot " + Cells.index(cell) + " of %s"
                    : value + " from %s, which holds " + shadow.value(cell);
            report(Finding.of(Kind.WRONG_VALUE, "node " + Ids.node(life) + " read " + what, shadow.id));
        }
    }

    private void judgeFree(Shadow shadow, boolean freed) {
        List<Shadow> path = ordered && !shadow.takenAway ? graph.pathTo(shadow, counts) : List.of();
        if (!path.isEmpty()) {
            List<Long> ids = new ArrayList<>(List.of(shadow.id));
            String chain = chain(path, " -> ", ids);
            premature(shadow.id, "%s was freed while " + path.get(0).holder(counts) + " held " + chain, ids);
        }
        shadow.takenAway = true;
        shadow.freed = freed;
        if (freed && ordered) {
            forget(shadow);
        }
    }

    private void forget(Shadow shadow) {
        graph.remove(shadow.id);
        histories.forget(shadow.id);
    }

    private void premature(long id, String template, List<Long> ids) {
        if (freedEarly.add(id)) {
            report(new Finding(Kind.PREMATURE_FREE, template, ids));
        }
    }

    private void report(Finding finding) {
        if (findings.size() < MAX_FINDINGS) {
            findings.add(finding);
        }
    }

    private static Finding describeGarbage(List<Shadow> garbage) {
        List<Long> ids = new ArrayList<>();
        String objects =
                garbage.size() == 1 ? "1 unreachable object was" : garbage.size() + " unreachable objects were";
        return new Finding(Kind.GARBAGE_LEFT, objects + " never freed: " + chain(garbage, ", ", ids), ids);
    }

    /** A template that names the first few shadows, whose ids it appends. */
    private static String chain(List<Shadow> shadows, String separator, List<Long> ids) {
        List<String> parts = new ArrayList<>();
        for (Shadow shadow : shadows.subList(0, Math.min(shadows.size(), MAX_NAMED))) {
            parts.add("%s");
            ids.add(shadow.id);
        }
        return String.join(separator, parts) + (shadows.size() > MAX_NAMED ? separator + "..." : "");
    }
}
