package dev.backchain.runtime.sim;

import dev.backchain.config.Link;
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
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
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

    private static final int FIRST_SESSION = 1;

    private static final int CHECKED_BLOCKS = 64;

    /** Leases are renewed for ever. If none has run out in so many of their terms, none will. */
    private static final int IDLE_LEASES = 4;

    final EventQueue timeline = new EventQueue();
    final Digest digest = new Digest();
    final WireFormat wire = new WireFormat();
    final ProgramThreads threads = new ProgramThreads();

    /** Not a newer generator, because only this one's algorithm is the same on every JVM. */
    final Random random;

    private final LateFrames lateFrames = new LateFrames(timeline);
    private final ResolvedConfig blueprint;
    private final ClusterObserver watcher;
    private final SimNode[] nodes;
    private final Int2ObjectMap<Link> changedLinks = new Int2ObjectOpenHashMap<>(0);
    private final Int2ObjectMap<ClientListener> inboxes = new Int2ObjectArrayMap<>(1);
    private int sessions = FIRST_SESSION;
    private int window = Network.WINDOW;
    private long eventsLeft = Long.MAX_VALUE;
    private boolean timed = true;
    private long unsupported;
    private final JvmMemory memory = new JvmMemory();

    /** When a client last did something, or something last happened to an object. */
    private long changedAtNanos;

    public Simulator(ResolvedConfig blueprint, ClusterObserver watcher) {
        this.blueprint = blueprint;
        this.watcher = watcher;
        this.random = random(blueprint.config().seed());
        this.nodes = new SimNode[blueprint.config().size() + 1];
    }

    /** Scrambles the seed first: the first draws of neighbouring seeds would be nearly the same. */
    public static Random random(long seed) {
        long mixed = (seed ^ seed >>> 30) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ mixed >>> 27) * 0x94d049bb133111ebL;
        return new Random(mixed ^ mixed >>> 31);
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

    /** From now on, every message goes through the encoder, the size limit and the decoder of the sockets. */
    public void encodeMessages() {
        wire.switchOn();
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

    /** Whether no node has anything left to do. */
    public boolean isQuiet() {
        return timeline.isQuiet();
    }

    public void setWindow(int operations) {
        window = operations;
    }

    @Override
    public int window() {
        return window;
    }

    /** The nodes as one more client sees them. */
    public Backend guest() {
        return new ExtraClientBackend(this, ++sessions);
    }

    @Override
    public int[] start(ClientListener inbox) {
        threads.noteUser();
        inboxes.put(FIRST_SESSION, inbox);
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

    void attach(int session, ClientListener inbox) {
        inboxes.put(session, inbox);
        Arrays.stream(nodes, 1, nodes.length).forEach(node -> node.open(session, inbox));
    }

    void detach(int session) {
        inboxes.remove(session);
        Arrays.stream(nodes, 1, nodes.length).forEach(node -> node.close(session));
    }

    @Override
    public void ask(int node, Query query) {
        changedAtNanos = nowNanos();
        nodes[node].ask(query, inboxes.get(FIRST_SESSION));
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
            watcher.observe(life, event, id, first, second);
        };
        nodes[node] = new SimNode(this, blueprint.settings(life, memory), observer, timed);
        inboxes.forEach(nodes[node]::open);
        nodes[node].attach(watcher.probe(life));
    }

    @Override
    public long nowNanos() {
        return timeline.nowNanos();
    }

    @Override
    public long wallNanos() {
        return nowNanos();
    }

    @Override
    public Alarm schedule(long delayNanos, Runnable task) {
        EventQueue.Event event = timeline.alarm(nowNanos() + delayNanos, task);
        return () -> timeline.cancel(event);
    }

    @Override
    public boolean standsStill() {
        return true;
    }

    @Override
    public void await(Waiters waiters, long graceNanos) throws InterruptedException {
        if (!threads.takeTurns(waiters) && !(timeline.isQuiet() && awaitOtherThreads(waiters, graceNanos))) {
            step();
        }
    }

    @Override
    public void close() {}

    Link link(int from, int to) {
        Link changed = changedLinks.isEmpty() ? null : changedLinks.get(from << 16 | to);
        return changed != null ? changed : blueprint.config().link(from, to);
    }

    /** The first block that was neither supported nor a suspect after some turn, or 0. */
    public long unsupported() {
        return unsupported;
    }

    /** It takes a walk over the heap, so a run that is timed does it only while the heap is tiny. */
    void checkInvariant(Node node) {
        if (unsupported == 0 && blueprint.config().checked() && (!timed || node.blocks() <= CHECKED_BLOCKS)) {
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

    /** With the nodes at rest. Returns true if another thread has brought news, and false if time should go on. */
    private boolean awaitOtherThreads(Waiters waiters, long graceNanos) throws InterruptedException {
        if (timeline.hasAlarms()) {
            long nanos = graceNanos == 0 ? 0 : Math.min(threads.longestGrace(graceNanos), timeline.nanosToAlarm());
            return nanos > 0 && threads.mayAnotherAct() && threads.awaitNews(waiters, nanos, graceNanos);
        }
        if (!timeline.isEmpty()
                && (nowNanos() - changedAtNanos) / IDLE_LEASES
                        < blueprint.config().lease().toNanos()) {
            return false;
        }
        if (!threads.awaitNews(waiters, TimeUnit.SECONDS.toNanos(ProgramThreads.PATIENCE_SECONDS), graceNanos)) {
            throw new IllegalStateException("waiting for something that can no longer happen: the simulator has nothing"
                    + " left to do, and no other thread has used it for " + ProgramThreads.PATIENCE_SECONDS + " s");
        }
        return true;
    }

    private void step() {
        if (Thread.currentThread().isInterrupted()) {
            throw new IllegalStateException("interrupted while waiting for the cluster");
        }
        if (--eventsLeft < 0) {
            throw new Runaway();
        }
        try {
            timeline.step();
        } catch (OutOfMemoryError e) {
            // Some node is half-way through a turn, so the simulation cannot go on.
            inboxes.get(FIRST_SESSION).failed(0, e);
            throw EnvironmentFailure.outOfMemory("this JVM");
        }
    }
}
