package dev.backchain.runtime.client;

import dev.backchain.check.FaultHistory;
import dev.backchain.config.InputException;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.sim.Simulator;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Pauses, crashes, excludes and restarts nodes, one change at a time. */
public final class NodeLifecycle {
    private final ControlContext context;
    private final Backend backend;
    private final Client client;
    private final NodeStates states;
    private final FaultInjector faults;
    private final AutomaticSearch search;
    private final CounterReader counters;

    /** The thread that is making a change. It is set under the client's lock. */
    private volatile @Nullable Thread owner;

    NodeLifecycle(ControlContext context, FaultInjector faults, AutomaticSearch search, CounterReader counters) {
        this.context = context;
        this.backend = context.backend();
        this.client = context.client();
        this.states = context.nodeStates();
        this.faults = faults;
        this.search = search;
        this.counters = counters;
    }

    /**
     * Runs the action while no other thread changes a node. This is no Java lock, because a change waits for the nodes, and
     * under the simulator a thread that is blocked by a lock would keep the turn.
     */
    public void exclusively(Runnable action) {
        if (Thread.currentThread().equals(owner)) {
            action.run();
            return;
        }
        client.run(() -> {
            if (owner != null) {
                client.waitUntil(() -> owner == null);
            }
            owner = Thread.currentThread();
        });
        try {
            action.run();
        } finally {
            client.signal(() -> owner = null);
        }
    }

    /** Does nothing to a node that does not run. */
    public void pause(int node) {
        exclusively(() -> {
            if (states.isRunning(node) && !states.isPaused(node)) {
                faults.notifyListeners(new Fault(Fault.Kind.PAUSE, states.life(node), List.of()));
                context.recordFault(history -> history.pause(node, true));
                states.setPaused(node, true);
                context.ask(Query.newBuilder().setPaused(true), node);
                counters.saveLast(states.life(node));
                if (backend.suspend(node)) {
                    client.signal(() -> states.setSuspended(node, true));
                }
            }
        });
    }

    /** The node is told even if this client has not paused it, since another may have. */
    public void unpause(int node) {
        exclusively(() -> {
            if (states.isRunning(node)) {
                faults.notifyListeners(new Fault(Fault.Kind.UNPAUSE, states.life(node), List.of()));
                backend.resume(node);
                forgetPause(node);
                context.ask(Query.newBuilder().setPaused(false), node);
                // A watch may have waited to ask this node.
                client.update(known -> {});
            }
        });
    }

    public void crash(int node) {
        backend.checkControlsProcesses();
        exclusively(() -> {
            int life = stopUsing(node);
            faults.notifyListeners(new Fault(Fault.Kind.CRASH, life, List.of()));
            callBackend(() -> backend.kill(node));
        });
    }

    public void exclude(int node) {
        exclusively(() -> {
            learnOfRestarts();
            decideToExclude(node);
            announceToAll();
        });
    }

    /** The first half of an exclusion. A node learns of it only from {@link #announce}, or from a peer that knows. */
    public void decideToExclude(int node) {
        int life = stopUsing(node);
        faults.notifyListeners(new Fault(Fault.Kind.EXCLUDE, life, List.of()));
        context.tellChecker(checker -> checker.exclude(life));
        client.update(known -> known.merge(Membership.excluded(life)));
        callBackend(() -> backend.fence(node));
    }

    /** Tells these nodes who is excluded, and learns of the exclusions that they know. */
    public void announce(int... nodes) {
        for (Report report :
                context.ask(Query.newBuilder().setView(states.view()), nodes).values()) {
            if (!report.getView().equals(states.view())) {
                client.update(known -> report.getView().getStandingsList().forEach(known::merge));
            }
        }
        if (Arrays.equals(nodes, states.running())) {
            context.recordFault(FaultHistory::announced);
        }
    }

    public void announceToAll() {
        announce(states.running());
    }

    /** Excludes the node's present life, and starts its next one with an empty heap. */
    public void restart(int node) {
        backend.checkControlsProcesses();
        exclusively(() -> startNextLife(node));
    }

    private void startNextLife(int node) {
        learnOfRestarts();
        int incarnation = Ids.incarnation(states.life(node)) + 1;
        if (incarnation > Ids.MAX_INCARNATION) {
            throw new InputException("a node can be started at most " + Ids.MAX_INCARNATION + " times");
        }
        decideToExclude(node);
        announceToAll();
        int life = Ids.life(node, incarnation);
        faults.notifyListeners(new Fault(Fault.Kind.RESTART, life, List.of()));
        callBackend(() -> backend.restart(life));
        client.update(known -> known.connect(life));
        faults.reapply(node);
        search.reapply(node);
        announceToAll();
    }

    /** Another client may have restarted a node, and an exclusion must name the node's latest life. */
    private void learnOfRestarts() {
        if (backend.isShared()) {
            announceToAll();
        }
    }

    /** Returns the life that the node was in. */
    private int stopUsing(int node) {
        int life = states.life(node);
        counters.saveLast(life);
        if (!states.isExcluded(life)) {
            context.tellChecker(checker -> checker.crash(life));
        }
        client.update(known -> known.disconnect(life));
        forgetPause(node);
        return life;
    }

    private void forgetPause(int node) {
        states.setPaused(node, false);
        states.setSuspended(node, false);
        context.recordFault(history -> history.pause(node, false));
    }

    /**
     * The simulator must be called under the client's lock. Other backends must not be: they wait for an event loop,
     * which may need that lock.
     */
    private void callBackend(Runnable action) {
        if (backend instanceof Simulator) {
            client.run(action);
        } else {
            action.run();
        }
    }
}
