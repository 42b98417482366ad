package dev.backchain.check;

import dev.backchain.gc.CollectorPlan.Promise;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Finds garbage that has stayed too long while its nodes could talk, whatever else went on. */
final class OverdueGarbage {
    private static final int SILENCES = 16;
    private static final int TRIPS = 16;

    /** What a node may need for one object or pointer, at the smallest step. */
    private static final long WORK_NANOS = 100_000;

    /** A collector waits for the program to pause, but not for ever. */
    private static final long IDLE_NANOS = 2_000_000_000;

    private final CheckerSettings settings;
    private final FaultHistory faults;
    private final ShadowGraph graph;
    private Long2LongMap seenAtNanos = new Long2LongOpenHashMap(0);
    private long lookedAtNanos;
    private long largest;

    OverdueGarbage(CheckerSettings settings, FaultHistory faults, ShadowGraph graph) {
        this.settings = settings;
        this.faults = faults;
        this.graph = graph;
    }

    /** Only the backward search promises a time, and it can be held to that only in virtual time and on links that lose nothing. */
    boolean isTimeToLook() {
        return settings.simulated()
                && settings.local()
                && settings.latencyNanos() != Long.MAX_VALUE
                && settings.clock().getAsLong() - lookedAtNanos >= settings.silenceNanos();
    }

    List<ShadowObject> look(Promise promise, IntPredicate counts) {
        List<ShadowObject> unexcused = unexcused(promise, counts);
        lookedAtNanos = settings.clock().getAsLong();
        // Live objects count too, since a search may pass them.
        long size = graph.all().mapToLong(shadow -> 1 + shadow.slots.length).sum();
        largest = Math.max(seenAtNanos.isEmpty() ? 0 : largest, size);
        double boundNanos = (double) SILENCES * settings.silenceNanos()
                + IDLE_NANOS
                + (double) TRIPS * largest * (faults.latencyNanos() + WORK_NANOS);
        Long2LongMap still = new Long2LongOpenHashMap(unexcused.size());
        List<ShadowObject> overdue = new ArrayList<>();
        for (ShadowObject shadow : unexcused) {
            long sinceNanos = seenAtNanos.getOrDefault(shadow.id, lookedAtNanos);
            still.put(shadow.id, sinceNanos);
            if (lookedAtNanos - sinceNanos > boundNanos) {
                overdue.add(shadow);
            }
        }
        seenAtNanos = still;
        return overdue;
    }

    void forget() {
        seenAtNanos.clear();
    }

    /** Any fault since the last look excuses the garbage that it concerns. */
    private List<ShadowObject> unexcused(Promise promise, IntPredicate counts) {
        Predicate<ShadowObject> live = graph.reachable(shadow -> shadow.isRoot(counts), shadow -> true);
        List<ShadowObject> garbage = graph.all()
                .filter(shadow -> !live.test(shadow) && !faults.isCrashed(shadow.home))
                .toList();
        List<int[]> down = faults.linksDownSince(lookedAtNanos);
        BitSet silent = faults.mayStillHold(!down.isEmpty() || faults.haveViewsDifferedSince(lookedAtNanos));
        return LeakClassifier.unexcused(graph, garbage, promise, silent, down);
    }
}
