package dev.backchain.gc.central;

import it.unimi.dsi.fastutil.ints.IntList;

/** An object or a proxy in one node's report, as the service knows it. */
final class Vertex {
    private static final Vertex[] NONE = {};

    final int life;

    /** 0 for a vertex that only carries more of another's targets, so that no one step has to follow them all. */
    final long id;

    IntList holders = IntList.of();
    Vertex[] targets = NONE;

    /** Its node has said that the program used it after the report. */
    boolean used;

    /** Its node has been told that it is dead. */
    boolean declaredDead;

    /** The last round that found it live. */
    long liveInRound;

    /** The last decision that could not prove it dead. */
    long sparedInDecision;

    Vertex(int life, long id) {
        this.life = life;
        this.id = id;
    }
}
