package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.EnvironmentFailure;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Puts queries to the nodes, and gathers their reports. Safe to call from many threads. */
public final class NodeQueries {
    /** A node that answers no query for this many operation timeouts is given up on. */
    private static final int MAX_TIMEOUTS = 6;

    private final Backend backend;
    private final ClientLock lock;
    private final NodeStates states;
    private final long timeoutNanos;
    private final Long2ObjectMap<Consumer<Report>> open = new Long2ObjectOpenHashMap<>(4);
    private final Runnable setAlarm;

    /** {@code setAlarm} makes sure that waiting threads are woken within the timeout. */
    NodeQueries(Backend backend, ClientLock lock, NodeStates states, long timeoutNanos, Runnable setAlarm) {
        this.setAlarm = setAlarm;
        this.backend = backend;
        this.lock = lock;
        this.states = states;
        this.timeoutNanos = timeoutNanos;
    }

    /** Asks each of these nodes, and returns the reports by node. A node that is down or suspended is left out. */
    public Int2ObjectMap<Report> ask(Query.Builder query, int... nodes) {
        return lock.call(() -> {
            // The time is read under the lock, because another thread may move virtual time far ahead until then.
            long deadlineNanos = backend.nowNanos() + MAX_TIMEOUTS * timeoutNanos;
            return gather(query, nodes, true, () -> {
                setAlarm.run();
                return backend.nowNanos() - deadlineNanos >= 0;
            });
        });
    }

    /** Like {@link #ask}, but a node that has not answered in time is left out too. It still gets the query. */
    public Int2ObjectMap<Report> poll(Query.Builder query, long limitNanos, int... nodes) {
        return lock.call(() -> gather(query, nodes, false, lock.after(limitNanos)));
    }

    public Int2ObjectMap<Report> askAll(Query.Builder query) {
        return ask(query, states.running());
    }

    /** Asks every running node. One that hangs is left out, so that the others can still be heard. */
    public Int2ObjectMap<Report> pollAll(Query.Builder query) {
        return poll(query, Controller.PATIENCE_NANOS, states.running());
    }

    void answered(Report report) {
        lock.signal(() -> {
            Consumer<Report> asker = open.remove(report.getTicket());
            if (asker != null) {
                asker.accept(report);
            }
        });
    }

    private Int2ObjectMap<Report> gather(Query.Builder query, int[] nodes, boolean needsAll, BooleanSupplier timedOut) {
        Int2ObjectMap<Report> reports = new Int2ObjectLinkedOpenHashMap<>(nodes.length);
        long first = lock.tickets(nodes.length);
        int[] lives = new int[nodes.length];
        for (int i = 0; i < nodes.length; i++) {
            int node = nodes[i];
            lives[i] = states.life(node);
            // A suspended node gets only what it must carry out when it goes on.
            if (states.isRunning(node) && (!states.isSuspended(node) || changesNode(query))) {
                open.put(first + i, report -> reports.put(node, report));
                backend.ask(node, query.setTicket(first + i).build());
            }
        }
        for (int i = 0; i < nodes.length; i++) {
            long ticket = first + i;
            int life = lives[i];
            lock.waitUntil(() -> timedOut.getAsBoolean() || !open.containsKey(ticket) || !canAnswer(life));
            if (open.remove(ticket) != null && needsAll && canAnswer(life)) {
                throw new EnvironmentFailure("node " + Ids.node(life) + " does not answer");
            }
        }
        return reports;
    }

    private boolean canAnswer(int life) {
        return states.status(life) == Status.OK && !states.isSuspended(Ids.node(life));
    }

    private static boolean changesNode(Query.Builder query) {
        return query.hasFault() || query.hasView() || query.hasAutomatic() || query.getCounters();
    }
}
