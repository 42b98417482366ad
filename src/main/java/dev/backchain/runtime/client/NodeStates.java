package dev.backchain.runtime.client;

import dev.backchain.net.Membership;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.View;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Which life each node is in, and whether it runs, as far as one client knows. */
public final class NodeStates {
    private final Membership membership;
    private final Map<Integer, Integer> lossesAtDrain = new ConcurrentHashMap<>();
    private volatile boolean hasMoves;

    /** By node: the life that this client is connected to, or 0. */
    private final int[] connected;

    private final BitSet paused = new BitSet();

    /** The paused nodes whose processes are stopped, and which therefore answer no query. */
    private final BitSet suspended = new BitSet();

    NodeStates(int nodes) {
        membership = new Membership(nodes);
        connected = new int[nodes + 1];
    }

    public int nodes() {
        return connected.length - 1;
    }

    public synchronized int life(int node) {
        return membership.life(node);
    }

    public synchronized boolean isRunning(int node) {
        return status(life(node)) == Status.OK;
    }

    /** Whether this client has paused it. A paused node counts as running. */
    public synchronized boolean isPaused(int node) {
        return paused.get(node);
    }

    synchronized int[] paused() {
        return paused.stream().toArray();
    }

    synchronized boolean isSuspended(int node) {
        return suspended.get(node);
    }

    synchronized void setPaused(int node, boolean isPaused) {
        paused.set(node, isPaused);
    }

    synchronized void setSuspended(int node, boolean isSuspended) {
        suspended.set(node, isSuspended);
    }

    public synchronized boolean isExcluded(int life) {
        return membership.isExcluded(life);
    }

    public synchronized int[] running() {
        return nodesWith(Status.OK);
    }

    public synchronized View view() {
        View.Builder view = View.newBuilder();
        for (int standing : membership.view()) {
            view.addStandings(standing);
        }
        return view.build();
    }

    /** The nodes that do not run, but have not been excluded. */
    public synchronized int[] unreachable() {
        return nodesWith(Status.UNREACHABLE);
    }

    /** Changes with every exclusion. */
    synchronized int version() {
        return membership.version();
    }

    /** {@code OK} if this life runs; otherwise the status with which an operation that needs it fails. */
    synchronized Status status(int life) {
        if (membership.isExcluded(life)) {
            return Status.LOST;
        }
        return connected[Ids.node(life)] == life ? Status.OK : Status.UNREACHABLE;
    }

    /** {@code lives[node]} is the node's life, negated if it does not run. Index 0 is unused. */
    synchronized void start(int[] lives) {
        for (int node = 1; node < lives.length; node++) {
            if (lives[node] > 0) {
                connect(lives[node]);
            } else {
                disconnect(-lives[node]);
            }
        }
    }

    synchronized void connect(int life) {
        int node = Ids.node(membership.learn(life));
        connected[node] = Math.max(connected[node], life);
    }

    /** Returns whether it was connected. */
    synchronized boolean disconnect(int life) {
        boolean wasConnected = connected[Ids.node(membership.learn(life))] == life;
        if (wasConnected) {
            connected[Ids.node(life)] = 0;
        }
        return wasConnected;
    }

    synchronized void merge(long standing) {
        membership.merge(standing);
    }

    private int[] nodesWith(Status wanted) {
        IntArrayList nodes = new IntArrayList();
        for (int node = 1; node <= nodes(); node++) {
            if (status(life(node)) == wanted) {
                nodes.add(node);
            }
        }
        return nodes.toIntArray();
    }

    /** Whether a client in this JVM has ever asked for a move. */
    public boolean hasMoves() {
        return hasMoves;
    }

    public void noteMove() {
        hasMoves = true;
    }

    /**
     * Whether an object of this life may have been lost. After a drain by a client in this JVM, that takes a later exclusion of
     * a life that it may have gone to.
     */
    boolean mayHaveLostObjects(int life) {
        return isExcluded(life) && lossesAtDrain.getOrDefault(life, -1) < losses();
    }

    /** Call just before the life is excluded. */
    void setDrained(int life) {
        lossesAtDrain.put(life, losses());
    }

    /** How many lives have been excluded without a drain. */
    private int losses() {
        int excluded = 0;
        for (int node = 1; node <= nodes(); node++) {
            excluded += Ids.incarnation(life(node)) - (isExcluded(life(node)) ? 0 : 1);
        }
        return excluded
                - (int) lossesAtDrain.keySet().stream().filter(this::isExcluded).count();
    }
}
