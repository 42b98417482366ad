package dev.backchain.check;

import dev.backchain.dsm.ReferenceProtocol.Dead;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The faults that have been laid, and until when each may be felt. They are all that can excuse a cluster. */
public final class FaultHistory {
    private static final long LASTING = Long.MAX_VALUE;
    private static final long NEVER = Long.MIN_VALUE;

    /** To connect again, and for an acknowledgement's delay. */
    private static final long SLACK_NANOS = 5_000_000;

    /** An operation makes at most this many trips over links, counting those of the operations that it queues behind. */
    private static final int TRIPS = 32;

    private static final int TRIPS_IN_SMALL_WINDOW = 1024;

    /** One direction between two nodes. */
    private static final class Way {
        final int from;
        final int to;
        boolean held;
        boolean cut;
        boolean lossy;
        long latencyNanos;
        long worstNanos;
        long downUntilNanos = NEVER;
        long shakyUntilNanos = NEVER;

        Way(int from, int to) {
            this.from = from;
            this.to = to;
        }

        boolean joins(@Nullable BitSet nodes) {
            return nodes == null || (nodes.get(from) && nodes.get(to));
        }
    }

    private final CheckerSettings terms;
    private final Int2ObjectMap<Way> ways = new Int2ObjectLinkedOpenHashMap<>(0);
    private final IntSet crashed = new IntOpenHashSet(0);
    private final IntSet excluded = new IntOpenHashSet(0);
    private final Int2LongMap leasedUntilNanos = new Int2LongOpenHashMap(0);
    private long rumourUntilNanos = NEVER;
    private long lastCrashNanos = NEVER;
    private long crashBeforeLastNanos = NEVER;
    private long changes;
    private long worstNanos;
    private int trips = TRIPS;
    private int window = 1 << 15;

    FaultHistory(CheckerSettings terms) {
        this.terms = terms;
        this.worstNanos = terms.latencyNanos() == Long.MAX_VALUE ? 0 : terms.latencyNanos();
    }

    public synchronized void hold(int from, int to, boolean on) {
        change(way(from, to), way -> way.held = on);
    }

    public synchronized void cut(int from, int to) {
        change(way(from, to), way -> way.cut = true);
    }

    public synchronized void reconnect(int from, int to) {
        boolean wasCut = way(from, to).cut;
        cut(from, to);
        change(way(from, to), way -> way.cut = wasCut);
    }

    public synchronized void setLink(int from, int to, long latencyNanos, boolean lossy) {
        worstNanos = Math.max(worstNanos, latencyNanos);
        change(way(from, to), way -> {
            way.latencyNanos = latencyNanos;
            way.worstNanos = Math.max(way.worstNanos, latencyNanos);
            way.lossy = lossy;
        });
    }

    /** One frame, which sets out now, takes so long. */
    public synchronized void delay(int from, int to, long tripNanos) {
        Way way = way(from, to);
        long usualNanos = way.latencyNanos;
        setLink(from, to, Math.max(usualNanos, tripNanos), way.lossy);
        setLink(from, to, usualNanos, way.lossy);
    }

    /** Links carry less than usual at a time from now on, so records queue. */
    public synchronized void setWindow(int operations) {
        // What a wider window has let pile up for a silent peer stays there.
        window = silentPairs() == 0 ? operations : Math.max(window, operations);
        trips = TRIPS_IN_SMALL_WINDOW;
        ways.values().forEach(way -> change(way, same -> {}));
    }

    public synchronized void heal() {
        for (Way each : ways.values()) {
            change(each, way -> {
                way.held = false;
                way.cut = false;
                way.lossy = false;
                way.latencyNanos = 0;
            });
        }
    }

    /** Every running node has been told of every exclusion. */
    public synchronized void announced() {
        rumourUntilNanos = Math.min(rumourUntilNanos, recovered(worstNanos));
    }

    synchronized void crash(int life) {
        crashed.add(life);
        leaseAnew(life);
        crashBeforeLastNanos = lastCrashNanos;
        lastCrashNanos = terms.clock().getAsLong();
    }

    synchronized void exclude(int life) {
        crashed.remove(life);
        excluded.add(life);
        rumourUntilNanos = LASTING;
    }

    synchronized boolean isCrashed(int life) {
        return crashed.contains(life);
    }

    synchronized boolean isExcluded(int life) {
        return excluded.contains(life);
    }

    synchronized int exclusions() {
        return excluded.size();
    }

    /** How often a link has been changed, or a node stopped. */
    synchronized long changes() {
        return changes + crashed.size() + excluded.size();
    }

    /** Of the slowest link so far that does not pass for silent. */
    synchronized long latencyNanos() {
        return Math.min(worstNanos, terms.silenceNanos() / 4);
    }

    /** How many names a node remembers for a silent peer that is not known to care about them. */
    synchronized int namesRemembered() {
        return Math.max(8, window / 8);
    }

    /** How many times over some node of a settled cluster may take another for silent. */
    synchronized long silentPairs() {
        long unheard = (long) crashed.size() + (rumourUntilNanos == LASTING ? excluded.size() : 0);
        return unheard * (terms.nodes() - 1) + 2L * linksDownSince(LASTING - 1).size();
    }

    /** Whether no fault keeps a settled cluster from finishing what it has begun. */
    synchronized boolean isCalm() {
        return crashed.isEmpty()
                && rumourUntilNanos != LASTING
                && blockedLinks().isEmpty();
    }

    /** Whether a node may have been left out of a survey since then, or have had another idea of who is a member. */
    synchronized boolean mayHaveSplit(long sinceNanos) {
        return rumourUntilNanos > sinceNanos || isShaky(null, sinceNanos);
    }

    /** Whether these nodes, or with null any, may have waited long for each other since then. */
    synchronized boolean mayHaveStalled(@Nullable BitSet nodes, long sinceNanos) {
        BitSet silent = silentNodes(mayHaveSplit(sinceNanos));
        return (nodes == null ? !silent.isEmpty() : nodes.intersects(silent)) || isShaky(nodes, sinceNanos);
    }

    /** Whether more has happened since then than one crash, which others get round within two silences. */
    synchronized boolean isMoreThanOneCrash(long sinceNanos) {
        return crashBeforeLastNanos > sinceNanos || mayHaveSplit(sinceNanos);
    }

    /** The nodes that have stopped, and that the reference protocol allows to keep what they once saw. */
    synchronized BitSet mayStillHold(boolean linksAreFaulty) {
        BitSet nodes = silentNodes(linksAreFaulty || terms.references().dead() == Dead.FOR_EVER);
        if (terms.references().dead() == Dead.FOR_A_LEASE) {
            BitSet leased = new BitSet();
            leasedUntilNanos.forEach((life, nanos) -> {
                if (nanos > terms.clock().getAsLong()) {
                    leased.set(Ids.node(life));
                }
            });
            nodes.and(leased);
        }
        return nodes;
    }

    /** A life has stopped, or been sent a reference since. Its last frames may yet arrive, and a lease starts then. */
    synchronized void leaseAnew(int life) {
        leasedUntilNanos.put(life, recovered(worstNanos) + 2 * terms.leaseNanos());
    }

    /** While one node is silent no exclusion can be completed, so the excluded ones count then too. */
    private BitSet silentNodes(boolean linksAreFaulty) {
        BitSet nodes = new BitSet();
        crashed.forEach(life -> nodes.set(Ids.node(life)));
        if (linksAreFaulty || !crashed.isEmpty()) {
            excluded.forEach(life -> nodes.set(Ids.node(life)));
        }
        return nodes;
    }

    /** Pairs of nodes. */
    synchronized List<int[]> blockedLinks() {
        return pairs(way -> way.held || way.cut);
    }

    /** Those too that have lost frames or passed for silent, and have not long been well. */
    synchronized List<int[]> linksDownSince(long sinceNanos) {
        return pairs(way -> way.downUntilNanos > sinceNanos);
    }

    synchronized boolean hasRumoursSince(long sinceNanos) {
        return rumourUntilNanos > sinceNanos;
    }

    private List<int[]> pairs(Predicate<Way> wanted) {
        return ways.values().stream()
                .filter(wanted)
                .map(way -> new int[] {way.from, way.to})
                .toList();
    }

    private boolean isShaky(@Nullable BitSet nodes, long sinceNanos) {
        boolean several = nodes == null || nodes.cardinality() > 1;
        for (Way way : ways.values()) {
            if (way.shakyUntilNanos > sinceNanos && way.joins(nodes)) {
                return true;
            }
        }
        return several && !isQuick(terms.latencyNanos());
    }

    /** Whether a link so slow neither passes for silent nor uses up the operation timeout. */
    private boolean isQuick(long latencyNanos) {
        return latencyNanos <= Math.min((terms.silenceNanos() - SLACK_NANOS / 2) / 4, terms.timeoutNanos() / trips);
    }

    private Way way(int from, int to) {
        return ways.computeIfAbsent(from << 16 | to, first -> new Way(from, to));
    }

    private void change(Way way, Consumer<Way> change) {
        change.accept(way);
        changes++;
        boolean down = way.held || way.cut || way.lossy || 4 * way.latencyNanos > terms.silenceNanos();
        Way back = ways.get(way.to << 16 | way.from);
        long overNanos = recovered(Math.max(way.worstNanos, back == null ? 0 : back.worstNanos));
        way.downUntilNanos = down ? LASTING : Math.min(way.downUntilNanos, overNanos);
        way.shakyUntilNanos = down || !isQuick(way.latencyNanos) ? LASTING : Math.min(way.shakyUntilNanos, overNanos);
    }

    /** When all that was on its way has arrived, and what was held up has followed. Real time has no such bound. */
    private long recovered(long latencyNanos) {
        long tripsNanos = trips / 8 * Math.max(latencyNanos, Math.min(worstNanos, terms.latencyNanos()));
        long nanos = terms.simulated() ? terms.silenceNanos() : terms.timeoutNanos();
        return terms.clock().getAsLong() + nanos + tripsNanos + SLACK_NANOS;
    }
}
