package dev.backchain.runtime.sim;

import dev.backchain.dsm.Observer;
import dev.backchain.dsm.session.Session;
import dev.backchain.net.Network;
import dev.backchain.node.Node;
import dev.backchain.node.NodeSettings;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.LinkFaults;
import dev.backchain.runtime.host.NodeRunner;
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;

/** One life of a node in the simulator: when it gets its turns, and its outgoing connections. */
final class SimNode implements Network, LinkFaults.Connections {
    /** The virtual time that one turn takes. */
    private static final long TURN_NANOS = 10_000;

    private final Simulator simulator;
    private final int life;
    private final NodeRunner runner;
    private final Int2ObjectMap<Session> sessions = new Int2ObjectArrayMap<>(1);
    private final Int2ObjectMap<SimLink> links = new Int2ObjectOpenHashMap<>(2);
    private final EventQueue.Event nextTurn = new EventQueue.Event(EventQueue.Kind.WORK, this::turn);
    private final EventQueue.Event routine = new EventQueue.Event(EventQueue.Kind.BACKGROUND, this::wake);
    private long freeAtNanos;
    private boolean running = true;

    SimNode(Simulator simulator, NodeSettings settings, Observer observer, boolean timed) {
        this.simulator = simulator;
        this.life = settings.life();
        this.runner = new NodeRunner(new Node(settings, this, observer), this, timed).simulated(TURN_NANOS);
    }

    int life() {
        return life;
    }

    int id() {
        return Ids.node(life);
    }

    void attach(Probe probe) {
        runner.node().attach(probe);
    }

    LinkFaults faults() {
        return runner.faults();
    }

    void open(int session, ClientListener listener) {
        sessions.put(session, runner.node().open(session, new Session.Client() {
            @Override
            public void accept(Records results) {
                simulator.digest.add(results);
                listener.results(life, simulator.wireFormat.carryResults(results));
            }

            @Override
            public void expelled(ProtocolException cause) {
                throw cause;
            }
        }));
    }

    void close(int session) {
        if (running) {
            sessions.remove(session).close();
            wake();
        }
    }

    void submit(int session, Records operations) {
        runner.submit(sessions.get(session), simulator.wireFormat.carryOperations(operations), simulator.nowNanos());
        wake();
    }

    void ask(Query query, ClientListener listener) {
        runner.ask(query, report -> listener.report(simulator.wireFormat.carry(report)));
        wake();
    }

    void receive(int from, Frame frame) {
        if (running) {
            runner.receive(from, frame, simulator.nowNanos());
            wake();
        }
    }

    void connected(int node) {
        if (running) {
            runner.node().connected(runner.node().membership().life(node));
        }
    }

    void skew(long nanos) {
        runner.skew(nanos, simulator.nowNanos());
        wake();
    }

    /** Frames that are already on their way still arrive. */
    void kill() {
        running = false;
        simulator.events.cancel(nextTurn);
    }

    @Override
    public void send(int to, Frame frame) {
        runner.node().probe().sent(to, frame);
        link(Ids.node(to)).send(to, simulator.wireFormat.carry(frame));
    }

    @Override
    public void reject(int from, ProtocolException cause) {
        throw cause;
    }

    @Override
    public void sever(int node) {
        link(node).sever();
    }

    @Override
    public void reopen(int node) {
        link(node).reopen();
    }

    @Override
    public int window() {
        return simulator.window();
    }

    private SimLink link(int node) {
        return links.computeIfAbsent(node, to -> new SimLink(simulator, this, to));
    }

    private void wake() {
        wakeAt(0);
    }

    private void wakeAt(long wantedNanos) {
        long atNanos = Math.max(wantedNanos, Math.max(freeAtNanos, simulator.nowNanos()));
        if (!running || (nextTurn.isScheduled() && nextTurn.atNanos <= atNanos)) {
            return;
        }
        simulator.events.schedule(nextTurn, atNanos);
        simulator.threads.wakeSleepers();
    }

    private void turn() {
        freeAtNanos = simulator.nowNanos() + TURN_NANOS;
        long wakeAtNanos = runner.run(simulator.nowNanos(), 1);
        simulator.checkInvariant(runner.node());
        if (wakeAtNanos != Long.MAX_VALUE) {
            wakeAt(wakeAtNanos);
        }
        long routineAtNanos = runner.routineAtNanos();
        if (routineAtNanos != Long.MAX_VALUE && (!routine.isScheduled() || routineAtNanos < routine.atNanos)) {
            simulator.events.schedule(routine, routineAtNanos);
        }
    }
}
