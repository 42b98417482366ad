package dev.backchain.runtime.sim;

import dev.backchain.config.Link;
import dev.backchain.config.Links;
import dev.backchain.dsm.Observer;
import dev.backchain.net.Network;
import dev.backchain.node.Node;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.JvmMemory;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.host.SeededRandom;
import dev.backchain.runtime.host.ThreadStarts;
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;

/** Drives the same node code as the sockets do, on the thread of whoever waits. Time passes only during a wait. */
public final class Simulator implements Backend {
    /** Thrown when a simulation goes on past the number of events that it was allowed. */
    public static final class Runaway extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Runaway() {
            super("the cluster does not come to rest");
        }
    }

    /** Hears of each frame that a link's bandwidth holds up noticeably, as it sets out. */
    public interface CongestionListener {
        void delayed(int from, int to, long tripNanos);
    }

    private static final int FIRST_SESSION = 1;

    private static final int CHECKED_BLOCKS = 64;
    private static final int FULLY_CHECKED_STEPS = 100_000;
    private static final int STEPS_BETWEEN_CHECKS = 31;

    /** Leases are renewed for ever. If none has run out in so many of their terms, none will. */
    private static final int IDLE_LEASES = 4;

    final EventQueue events = new EventQueue();
    final Digest digest = new Digest();
    final WireFormat wireFormat = new WireFormat();
    final UnscheduledThreads threads = new UnscheduledThreads();

    /** Not a newer generator, because only this one's algorithm is the same on every JVM. */
    final Random random;

    private final Scheduler scheduler;
    private final ThreadStarts threadStarts = new ThreadStarts();
    private final LateFrames lateFrames = new LateFrames(events);
    private final ResolvedConfig resolved;
    private final ClusterObserver clusterObserver;
    private final SimNode[] nodes;
    private final Int2ObjectMap<Link> changedLinks = new Int2ObjectOpenHashMap<>(0);
    private final Int2ObjectMap<ClientListener> listeners = new Int2ObjectArrayMap<>(1);
    CongestionListener congestion = (from, to, tripNanos) -> {};
    private int sessions = FIRST_SESSION;
    private int window = Network.WINDOW;
    private long eventsLeft = Long.MAX_VALUE;
    private long steps;
    private boolean timed = true;
    private long unsupported;
    private final JvmMemory memory = new JvmMemory();

    /** When a client last did something, or something last happened to an object. */
    private long changedAtNanos;

    public Simulator(ResolvedConfig resolved, ClusterObserver clusterObserver) {
        this.resolved = resolved;
        this.clusterObserver = clusterObserver;
        this.random = random(resolved.config().seed());
        this.scheduler = new Scheduler(this, resolved.config().seed());
        this.nodes = new SimNode[resolved.config().size() + 1];
    }

    /** A generator whose first draws differ well between neighbouring seeds. */
    public static Random random(long seed) {
        return new Random(SeededRandom.scramble(seed));
    }

    public ThreadStarts threadStarts() {
        return threadStarts;
    }

    public Scheduler scheduler() {
        return scheduler;
    }

    /** A few of the threads that have used it although they were not spawned. With any, a seed does not repeat a run. */
    public List<String> unscheduledThreads() {
        return threads.otherNames();
    }

    /** How many events have happened. */
    public long steps() {
        return steps;
    }

    /** For one of very many short runs: measures no pauses, and allows no events but those of {@link #allowEvents}. */
    public Simulator untimed() {
        timed = false;
        eventsLeft = 0;
        return this;
    }

    public void allowEvents(long more) {
        eventsLeft += more;
    }

    /** Changes how frames travel from now on. */
    public void setLink(int from, int to, Link link) {
        changedLinks.put(from << 16 | to, link);
    }

    /** Moves a node's clock. */
    public void skew(int node, long nanos) {
        digest.add(nowNanos()).add(node).add(nanos);
        changedAtNanos = nowNanos();
        nodes[node].skew(nanos);
    }

    /** From now on, every message goes through the encoder, the size limit and the decoder of the sockets. */
    public void encodeMessages() {
        wireFormat.switchOn();
    }

    public void onCongestion(CongestionListener listener) {
        congestion = listener;
    }

    public LateFrames lateFrames() {
        return lateFrames;
    }

    /** Gives every link back its configured behaviour. */
    public void resetLinks() {
        changedLinks.clear();
    }

    /** A hash of every event so far, with its time. */
    public String digest() {
        return digest.hex();
    }

    /** Whether no node has anything left to do, and no spawned thread is about to give it more. */
    public boolean isQuiet() {
        return events.isQuiet() && !scheduler.hasReadyThread();
    }

    public void setWindow(int operations) {
        window = operations;
    }

    @Override
    public int window() {
        return window;
    }

    /** The nodes as one more client sees them. */
    public Backend newExtraBackend() {
        return new ExtraClientBackend(this, ++sessions);
    }

    @Override
    public int[] start(ClientListener listener) {
        threads.noteUser();
        listeners.put(FIRST_SESSION, listener);
        int[] lives = new int[nodes.length];
        for (int node = 1; node < nodes.length; node++) {
            lives[node] = Ids.life(node, 1);
            restart(lives[node]);
        }
        return lives;
    }

    @Override
    public void submit(int node, Records operations) {
        submit(FIRST_SESSION, node, operations);
    }

    void submit(int session, int node, Records operations) {
        threads.noteUser();
        changedAtNanos = nowNanos();
        digest.add(nowNanos()).add(node).add(operations);
        nodes[node].submit(session, operations);
    }

    void attach(int session, ClientListener listener) {
        listeners.put(session, listener);
        Arrays.stream(nodes, 1, nodes.length).forEach(node -> node.open(session, listener));
    }

    void detach(int session) {
        listeners.remove(session);
        Arrays.stream(nodes, 1, nodes.length).forEach(node -> node.close(session));
    }

    @Override
    public void ask(int node, Query query) {
        changedAtNanos = nowNanos();
        nodes[node].ask(query, listeners.get(FIRST_SESSION));
    }

    @Override
    public void kill(int node) {
        digest.add(nowNanos()).add(-node);
        nodes[node].kill();
    }

    /** An excluded node runs on, as one behind a partition would, so that the survivors' refusal is put to the test. */
    @Override
    public void fence(int node) {}

    @Override
    public void restart(int life) {
        int node = Ids.node(life);
        if (nodes[node] != null) {
            nodes[node].kill();
        }
        Observer observer = (event, id, first, second) -> {
            changedAtNanos = nowNanos();
            digest.add(event.code()).add(id).add(first).add(second);
            clusterObserver.observe(life, event, id, first, second);
        };
        nodes[node] = new SimNode(this, resolved.settings(life, memory), observer, timed);
        listeners.forEach(nodes[node]::open);
        nodes[node].attach(clusterObserver.probe(life));
    }

    @Override
    public long nowNanos() {
        return events.nowNanos();
    }

    @Override
    public long wallNanos() {
        return nowNanos();
    }

    @Override
    public Alarm schedule(long delayNanos, Runnable task) {
        EventQueue.Event event = events.alarm(nowNanos() + delayNanos, task);
        return () -> events.cancel(event);
    }

    @Override
    public void noteUnscheduledThread() {
        threads.noteUser();
    }

    @Override
    public boolean standsStill() {
        return true;
    }

    @Override
    public void await(Waiter waiter, long graceNanos) throws InterruptedException {
        if (!scheduler.await(waiter, graceNanos)) {
            advance(waiter, graceNanos);
        }
    }

    /** Call under the client's lock. */
    @Override
    public void close() {
        scheduler.close();
    }

    /** Takes a step, or else lets a thread act that the scheduler does not order. */
    void advance(Waiter waiter, long graceNanos) throws InterruptedException {
        if (!threads.takeTurns(waiter) && !(events.isQuiet() && awaitOtherThreads(waiter, graceNanos))) {
            step();
        }
    }

    Links configuredLinks() {
        return resolved.config().links();
    }

    /** What {@link #setLink} has made of a link; otherwise {@code configured}. */
    Link link(int from, int to, Link configured) {
        return changedLinks.isEmpty() ? configured : changedLinks.getOrDefault(from << 16 | to, configured);
    }

    /** The first block that was neither supported nor a suspect after some turn, or 0. */
    public long unsupported() {
        return unsupported;
    }

    /**
     * It takes a walk over the heap. So a run that is timed does it only while the heap is tiny, and a long one only now and
     * then. A block that has lost its support stays without, so a later look still finds it.
     */
    void checkInvariant(Node node) {
        boolean isDue = !timed
                || ((steps < FULLY_CHECKED_STEPS || steps % STEPS_BETWEEN_CHECKS == 0)
                        && node.blocks() <= CHECKED_BLOCKS);
        if (isDue && unsupported == 0 && resolved.config().checked()) {
            unsupported = node.unsupported();
        }
    }

    void deliver(int from, int to, Frame frame) {
        SimNode node = nodes[Ids.node(to)];
        if (node.life() == to) {
            digest.add(nowNanos()).add(from).add(to).add(frame.sequence()).add(frame.records());
            node.receive(from, frame);
        }
    }

    /** Call while the nodes are idle. Returns true if another thread has changed something, and false if time should go on. */
    private boolean awaitOtherThreads(Waiter waiter, long graceNanos) throws InterruptedException {
        if (events.hasAlarms()) {
            long nanos = graceNanos == 0 ? 0 : Math.min(threads.longestGrace(graceNanos), events.nanosToAlarm());
            return nanos > 0 && threads.mayAnotherAct(scheduler) && threads.awaitNews(waiter, nanos, graceNanos);
        }
        if (!events.isEmpty()
                && (nowNanos() - changedAtNanos) / IDLE_LEASES
                        < resolved.config().lease().toNanos()) {
            return false;
        }
        boolean hasTurn = scheduler.hasThreads()
                && scheduler.host() != null
                && Thread.currentThread().equals(scheduler.running());
        boolean mayHearNews = !hasTurn
                || threadStarts.any()
                || threads.mayAnotherAct(scheduler)
                || !threads.otherNames().isEmpty();
        if (mayHearNews
                && threads.awaitNews(
                        waiter, TimeUnit.SECONDS.toNanos(UnscheduledThreads.PATIENCE_SECONDS), graceNanos)) {
            return true;
        }
        if (!hasTurn) {
            throw new IllegalStateException("waiting for something that can no longer happen: the simulator has nothing"
                    + " left to do, and no other thread has used it for " + UnscheduledThreads.PATIENCE_SECONDS + " s");
        }
        scheduler.reportDeadlock();
        return true;
    }

    private void step() {
        if (Thread.currentThread().isInterrupted()) {
            throw new IllegalStateException("interrupted while waiting for the cluster");
        }
        if (--eventsLeft < 0) {
            throw new Runaway();
        }
        steps++;
        try {
            events.step();
        } catch (OutOfMemoryError e) {
            // Some node is half-way through a turn, so the simulation cannot go on.
            listeners.get(FIRST_SESSION).failed(0, e);
            throw EnvironmentFailure.outOfMemory("this JVM");
        }
    }
}
