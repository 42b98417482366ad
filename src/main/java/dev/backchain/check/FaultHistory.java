package dev.backchain.check;

import dev.backchain.protocol.Ids;
import dev.backchain.references.ReferencePlan;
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

/** The faults that have been injected, and until when each may have effects. Nothing else can excuse an error or a delay. */
public final class FaultHistory {
    private static final long LASTING = Long.MAX_VALUE;
    private static final long NEVER = Long.MIN_VALUE;

    /** The time to connect again, and for a delayed acknowledgement. */
    private static final long SLACK_NANOS = 5_000_000;

    /** An operation makes at most this many trips over links, counting those of the operations that it queues behind. */
    private static final int TRIPS = 32;

    private static final int TRIPS_IN_SMALL_WINDOW = 1024;

    /** One direction between two nodes. The link from a node to itself stands for that node's own work. */
    private static final class LinkState {
        final int from;
        final int to;
        boolean held;
        boolean cut;
        boolean lossy;
        long latencyNanos;
        long worstNanos;

        /** Until when a node at one of its ends, or that node's clock, stands still. */
        long stalledUntilNanos = NEVER;

        long downUntilNanos = NEVER;
        long slowUntilNanos = NEVER;

        LinkState(int from, int to) {
            this.from = from;
            this.to = to;
        }

        boolean joins(@Nullable BitSet nodes) {
            return nodes == null || (nodes.get(from) && nodes.get(to));
        }
    }

    private final CheckerSettings settings;
    private final Int2ObjectMap<LinkState> links = new Int2ObjectLinkedOpenHashMap<>(0);
    private final IntSet crashed = new IntOpenHashSet(0);
    private final IntSet excluded = new IntOpenHashSet(0);
    private final IntSet pausedNodes = new IntOpenHashSet(0);

    /** By node: all the time by which its clock has been set back. */
    private final Int2LongMap setBackNanos = new Int2LongOpenHashMap(0);

    private final Int2LongMap leasedUntilNanos = new Int2LongOpenHashMap(0);
    private long viewsDifferUntilNanos = NEVER;
    private long lastCrashNanos = NEVER;
    private long crashBeforeLastNanos = NEVER;
    private long changes;
    private long worstNanos;
    private int trips = TRIPS;
    private int window = 1 << 15;

    FaultHistory(CheckerSettings settings) {
        this.settings = settings;
        this.worstNanos = settings.latencyNanos() == Long.MAX_VALUE ? 0 : settings.latencyNanos();
    }

    public synchronized void hold(int from, int to, boolean on) {
        change(link(from, to), link -> link.held = on);
    }

    public synchronized void cut(int from, int to) {
        change(link(from, to), link -> link.cut = true);
    }

    public synchronized void reconnect(int from, int to) {
        boolean wasCut = link(from, to).cut;
        cut(from, to);
        change(link(from, to), link -> link.cut = wasCut);
    }

    public synchronized void setLink(int from, int to, long latencyNanos, boolean lossy) {
        worstNanos = Math.max(worstNanos, latencyNanos);
        change(link(from, to), link -> {
            link.latencyNanos = latencyNanos;
            link.worstNanos = Math.max(link.worstNanos, latencyNanos);
            link.lossy = lossy;
        });
    }

    /** One frame, which sets out now, takes so long. */
    public synchronized void delay(int from, int to, long tripNanos) {
        LinkState link = link(from, to);
        long usualNanos = link.latencyNanos;
        setLink(from, to, Math.max(usualNanos, tripNanos), link.lossy);
        setLink(from, to, usualNanos, link.lossy);
    }

    /** To the others, a paused node is like one whose links are all held. */
    public synchronized void pause(int node, boolean on) {
        if (on ? pausedNodes.add(node) : pausedNodes.remove(node)) {
            stallLinksOf(node);
        }
    }

    /** A clock that jumps ahead sees its peers as late, just as after a stall. One that is set back stands still. */
    public synchronized void skew(int node, long nanos) {
        setBackNanos.mergeLong(node, Math.max(0, -nanos), Long::sum);
        stallLinksOf(node);
    }

    private void stallLinksOf(int node) {
        for (int peer = 1; peer <= settings.nodes(); peer++) {
            long untilNanos = pausedNodes.contains(node) || pausedNodes.contains(peer)
                    ? LASTING
                    : settings.clock().getAsLong() + Math.max(setBackNanos.get(node), setBackNanos.get(peer));
            for (LinkState each : List.of(link(node, peer), link(peer, node))) {
                change(each, link -> link.stalledUntilNanos = LASTING);
                change(each, link -> link.stalledUntilNanos = untilNanos);
            }
        }
    }

    /** Whether the node has been paused or its clock skewed since then, or it was still recovering from that. */
    synchronized boolean hasClockBeenOff(int node, long sinceNanos) {
        LinkState own = links.get(node << 16 | node);
        return own != null && own.slowUntilNanos > sinceNanos;
    }

    /** Links carry less than usual at a time from now on, so records queue. */
    public synchronized void setWindow(int operations) {
        // What a wider window has let pile up for a silent peer stays there.
        window = silentPairs() == 0 ? operations : Math.max(window, operations);
        trips = TRIPS_IN_SMALL_WINDOW;
        links.values().forEach(link -> change(link, same -> {}));
    }

    public synchronized void heal() {
        for (LinkState each : links.values()) {
            change(each, link -> {
                link.held = false;
                link.cut = false;
                link.lossy = false;
                link.latencyNanos = 0;
            });
        }
    }

    /** Every running node has been told of every exclusion. */
    public synchronized void announced() {
        viewsDifferUntilNanos = Math.min(viewsDifferUntilNanos, recovered(worstNanos));
    }

    synchronized void crash(int life) {
        crashed.add(life);
        restartLease(life);
        crashBeforeLastNanos = lastCrashNanos;
        lastCrashNanos = settings.clock().getAsLong();
    }

    synchronized void exclude(int life) {
        crashed.remove(life);
        excluded.add(life);
        viewsDifferUntilNanos = LASTING;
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

    /** The latency of the slowest link so far, leaving out those so slow that their peer seems silent. */
    synchronized long latencyNanos() {
        return Math.min(worstNanos, settings.silenceNanos() / 4);
    }

    /** How many names a node remembers for a silent peer that is not known to care about them. */
    synchronized int namesRemembered() {
        return Math.max(8, window / 8);
    }

    /** In how many pairs of nodes of a settled cluster one may take the other for silent. */
    synchronized long silentPairs() {
        long unheard = (long) crashed.size() + (viewsDifferUntilNanos == LASTING ? excluded.size() : 0);
        return unheard * (settings.nodes() - 1)
                + 2L * linksDownSince(LASTING - 1).size();
    }

    /** Whether no fault keeps a settled cluster from finishing what it has begun. */
    synchronized boolean isCalm() {
        return crashed.isEmpty()
                && viewsDifferUntilNanos != LASTING
                && blockedLinks().isEmpty();
    }

    /** Whether a node may have been left out of a survey since then, or have had another idea of who is a member. */
    synchronized boolean mayHaveSplit(long sinceNanos) {
        return viewsDifferUntilNanos > sinceNanos || hasSlowLink(null, sinceNanos);
    }

    /** Whether these nodes, or with null any, may have waited long for each other since then. */
    synchronized boolean mayHaveStalled(@Nullable BitSet nodes, long sinceNanos) {
        BitSet silent = silentNodes(mayHaveSplit(sinceNanos));
        return (nodes == null ? !silent.isEmpty() : nodes.intersects(silent)) || hasSlowLink(nodes, sinceNanos);
    }

    /** Whether more than one crash has happened since then. The other nodes bypass a single crash within two silences. */
    synchronized boolean isMoreThanOneCrash(long sinceNanos) {
        return crashBeforeLastNanos > sinceNanos || mayHaveSplit(sinceNanos);
    }

    /** The nodes that have stopped, and that the reference protocol allows to keep what they once saw. */
    synchronized BitSet mayStillHold(boolean linksAreFaulty) {
        BitSet nodes = silentNodes(linksAreFaulty || settings.references().promise() == ReferencePlan.Promise.NEVER);
        if (settings.hasLeases()) {
            BitSet leased = new BitSet();
            leasedUntilNanos.forEach((life, nanos) -> {
                if (nanos > settings.clock().getAsLong()) {
                    leased.set(Ids.node(life));
                }
            });
            nodes.and(leased);
        }
        return nodes;
    }

    /** A life has stopped, or been sent a reference since. Its last frames may yet arrive, and a lease starts then. */
    synchronized void restartLease(int life) {
        leasedUntilNanos.put(life, recovered(worstNanos) + 2 * settings.leaseNanos());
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

    /** The links that are held, cut or end at a paused node, as pairs of nodes. */
    synchronized List<int[]> blockedLinks() {
        return pairs(link -> link.held || link.cut || link.stalledUntilNanos == LASTING);
    }

    /** The links that have been blocked, lossy or very slow since then, or were still recovering from that. */
    synchronized List<int[]> linksDownSince(long sinceNanos) {
        return pairs(link -> link.downUntilNanos > sinceNanos);
    }

    synchronized boolean haveViewsDifferedSince(long sinceNanos) {
        return viewsDifferUntilNanos > sinceNanos;
    }

    private List<int[]> pairs(Predicate<LinkState> wanted) {
        return links.values().stream()
                .filter(wanted)
                .map(link -> new int[] {link.from, link.to})
                .toList();
    }

    synchronized boolean hasSlowLink(@Nullable BitSet nodes, long sinceNanos) {
        boolean several = nodes == null || nodes.cardinality() > 1;
        for (LinkState link : links.values()) {
            if (link.slowUntilNanos > sinceNanos && link.joins(nodes)) {
                return true;
            }
        }
        return several && !isQuick(settings.latencyNanos());
    }

    /** Whether a link with this latency neither makes its peer seem silent nor uses up the operation timeout. */
    private boolean isQuick(long latencyNanos) {
        return latencyNanos
                <= Math.min((settings.silenceNanos() - SLACK_NANOS / 2) / 4, settings.timeoutNanos() / trips);
    }

    private LinkState link(int from, int to) {
        return links.computeIfAbsent(from << 16 | to, first -> new LinkState(from, to));
    }

    private void change(LinkState link, Consumer<LinkState> change) {
        change.accept(link);
        changes++;
        boolean down = link.stalledUntilNanos == LASTING
                || link.held
                || link.cut
                || link.lossy
                || 4 * link.latencyNanos > settings.silenceNanos();
        LinkState back = links.get(link.to << 16 | link.from);
        long overNanos = recovered(Math.max(link.worstNanos, back == null ? 0 : back.worstNanos));
        long nowNanos = settings.clock().getAsLong();
        overNanos += down || link.stalledUntilNanos <= nowNanos ? 0 : link.stalledUntilNanos - nowNanos;
        link.downUntilNanos = down ? LASTING : Math.min(link.downUntilNanos, overNanos);
        link.slowUntilNanos = down || !isQuick(link.latencyNanos) ? LASTING : Math.min(link.slowUntilNanos, overNanos);
    }

    /** When all that was on its way has arrived, and what was held up has followed. Real time has no such bound. */
    private long recovered(long latencyNanos) {
        long tripsNanos = trips / 8 * Math.max(latencyNanos, Math.min(worstNanos, settings.latencyNanos()));
        long nanos = settings.simulated() ? settings.silenceNanos() : settings.timeoutNanos();
        return settings.clock().getAsLong() + nanos + tripsNanos + SLACK_NANOS;
    }
}
