package dev.backchain.runtime.client;

import dev.backchain.check.FaultHistory;
import dev.backchain.config.Link;
import dev.backchain.protocol.wire.LinkFault;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.sim.Simulator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Lays faults on the links between nodes and on their clocks, and takes them away again. */
public final class FaultInjector {
    private record ActiveFault(int node, LinkFault fault) {}

    private final ControlContext context;

    /** A restarted node has forgotten its faults, so they are kept here too. */
    private final List<ActiveFault> active = new CopyOnWriteArrayList<>();

    private volatile Consumer<Fault> listeners = fault -> {};

    FaultInjector(ControlContext context) {
        this.context = context;
        // To the checker, a frame that waits for bandwidth is like one that a fault delays.
        context.simulator()
                .ifPresent(simulator -> simulator.onCongestion(
                        (from, to, tripNanos) -> context.recordFault(history -> history.delay(from, to, tripNanos))));
    }

    /** Adds a listener, which hears of each fault on a link or a node just before it happens. */
    public void onFault(Consumer<Fault> listener) {
        listeners = listeners.andThen(listener);
    }

    /** Lays a fault on the links from {@code node} to {@code peers}. */
    public void inject(int node, LinkFault.Kind kind, List<Integer> peers) {
        notifyListeners(new Fault(Fault.Kind.of(kind), context.nodeStates().life(node), peers));
        LinkFault fault =
                LinkFault.newBuilder().setKind(kind).addAllNodes(peers).build();
        if (kind == LinkFault.Kind.RESUME) {
            active.remove(new ActiveFault(
                    node, fault.toBuilder().setKind(LinkFault.Kind.HOLD).build()));
        } else if (kind != LinkFault.Kind.BREAK && !active.contains(new ActiveFault(node, fault))) {
            active.add(new ActiveFault(node, fault));
        }
        context.recordFault(history -> peers.forEach(peer -> {
            switch (kind) {
                case CUT -> history.cut(node, peer);
                case BREAK -> history.reconnect(node, peer);
                default -> history.hold(node, peer, kind == LinkFault.Kind.HOLD);
            }
        }));
        context.ask(Query.newBuilder().setFault(fault), node);
    }

    /** Ends every fault on a link. */
    public void heal() {
        notifyListeners(new Fault(Fault.Kind.HEAL, 0, List.of()));
        active.clear();
        context.recordFault(FaultHistory::heal);
        resetSimulatedLinks();
        context.ask(
                Query.newBuilder().setFault(LinkFault.newBuilder().setKind(LinkFault.Kind.HEAL)),
                context.nodeStates().running());
    }

    /** Under the simulator, changes how frames travel until {@link #heal}. */
    public void setLink(int from, int to, Link link) {
        changeSimulator(simulator -> simulator.setLink(from, to, link));
        long longestTripNanos = link.latency().plus(link.jitter()).toNanos();
        context.recordFault(history -> history.setLink(from, to, longestTripNanos, link.loss() > 0));
    }

    /** Under the simulator, lets one frame arrive late. If {@code frame} is 1, that is the link's next frame. */
    public void delay(int from, int to, int frame, long nanos) {
        changeSimulator(simulator -> simulator
                .lateFrames()
                .delay(
                        from,
                        to,
                        frame,
                        nanos,
                        tripNanos -> context.recordFault(history -> history.delay(from, to, tripNanos))));
    }

    /** Under the simulator, moves the clock of a running node. */
    public void skew(int node, long nanos) {
        if (context.nodeStates().isRunning(node)) {
            changeSimulator(simulator -> simulator.skew(node, nanos));
            notifyListeners(new Fault(Fault.Kind.SKEW, context.nodeStates().life(node), List.of()));
            context.recordFault(history -> history.skew(node, nanos));
        }
    }

    /** Under the simulator, lowers the limit on how many operations may wait for one node. */
    public void setWindow(int operations) {
        changeSimulator(simulator -> simulator.setWindow(operations));
        context.recordFault(history -> history.setWindow(operations));
    }

    /** Like {@link #heal}, but tells neither the nodes nor the listeners unless a link is held or cut. */
    void healIfFaulty() {
        if (hasActiveFaults()) {
            heal();
        }
        resetSimulatedLinks();
        context.recordFault(FaultHistory::heal);
    }

    /** Whether a link is held or cut. */
    boolean hasActiveFaults() {
        return !active.isEmpty();
    }

    /** Lays a node's faults again after it has been restarted. */
    void reapply(int node) {
        for (ActiveFault fault : active) {
            if (fault.node == node) {
                context.client().queries().ask(Query.newBuilder().setFault(fault.fault), node);
            }
        }
    }

    void notifyListeners(Fault fault) {
        listeners.accept(fault);
    }

    private void resetSimulatedLinks() {
        if (context.simulator().isPresent()) {
            changeSimulator(Simulator::resetLinks);
        }
    }

    /** The simulator may be used only under the client's lock. */
    private void changeSimulator(Consumer<Simulator> change) {
        context.client().run(() -> change.accept(context.simulator().orElseThrow()));
    }
}
