package dev.backchain.net;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * One view of the cluster: each node's latest life, and whether that life is excluded.
 *
 * <p>A node's <em>standing</em> is twice its latest life, plus one once that life is excluded. Standings only rise,
 * so views merge by taking the higher one, in any order.
 */
public final class Membership {
    private static final int HASH_BITS = 38;

    private final int[] standings;
    private long rises;
    private long hash;
    private int version;
    private int self;

    public Membership(int nodes) {
        standings = new int[nodes + 1];
        for (int node = 1; node <= nodes; node++) {
            standings[node] = member(Ids.life(node, 1));
        }
    }

    public static int member(int life) {
        return life << 1;
    }

    public static int excluded(int life) {
        return life << 1 | 1;
    }

    public int nodes() {
        return standings.length - 1;
    }

    /** Rises with each change. */
    public int version() {
        return version;
    }

    /** Like {@link #version}, but the same on all nodes with this view. Its high bits say how far the standings have risen, and its low bits are their hash. */
    public long viewNumber() {
        return rises << HASH_BITS | hash >>> (Long.SIZE - HASH_BITS);
    }

    /** Returns a life from a collector's record, or refuses it if this cluster has no such node. */
    public int known(int life) {
        if (Ids.node(life) < 1 || Ids.node(life) > nodes()) {
            throw new ProtocolException("no such node in this cluster of " + nodes());
        }
        return life;
    }

    public int life(int node) {
        return standings[node] >>> 1;
    }

    /** Also true of every life before a node's latest. */
    public boolean isExcluded(int life) {
        return standings[Ids.node(life)] > member(life);
    }

    /** Takes note of a life that has been heard of; a new one excludes those before it. */
    public int learn(int life) {
        int node = Ids.node(life);
        if (node == 0 || node >= standings.length || standings[node] != (long) life << 1) {
            hear((long) life << 1);
        }
        return life;
    }

    /** Makes this the view of that life, which it returns. */
    public int belongTo(int life) {
        self = learn(life);
        return life;
    }

    /** Merges a standing from a message. It cannot exclude this life, since nothing is sent to a life that is known to be excluded. */
    public void hear(long standing) {
        if (self != 0 && Ids.node((int) (standing >>> 1)) == Ids.node(self) && standing > member(self)) {
            throw new ProtocolException("a record takes this very node for excluded");
        }
        merge(standing);
    }

    public void merge(long standing) {
        int node = Ids.node((int) (standing >>> 1));
        if (standing >>> (Ids.LIFE_BITS + 1) != 0 || standing < member(Ids.life(1, 1)) || node < 1 || node > nodes()) {
            throw new ProtocolException("no such node in this cluster of " + nodes());
        }
        if (standing > standings[node]) {
            rises += height((int) standing) - height(standings[node]);
            hash += HashCommon.murmurHash3(standing) - HashCommon.murmurHash3((long) standings[node]);
            standings[node] = (int) standing;
            version++;
        }
    }

    /** The standings that differ from the cluster's start, by node. */
    public int[] view() {
        IntArrayList changed = new IntArrayList();
        for (int node = 1; node < standings.length; node++) {
            if (standings[node] != member(Ids.life(node, 1))) {
                changed.add(standings[node]);
            }
        }
        return changed.toIntArray();
    }

    /** The lives that are not excluded, but for {@code self}. */
    public IntArrayList others(int self) {
        IntArrayList lives = new IntArrayList();
        for (int node = 1; node < standings.length; node++) {
            if (node != Ids.node(self) && !isExcluded(life(node))) {
                lives.add(life(node));
            }
        }
        return lives;
    }

    private static int height(int standing) {
        return 2 * Ids.incarnation(standing >>> 1) + (standing & 1);
    }
}
