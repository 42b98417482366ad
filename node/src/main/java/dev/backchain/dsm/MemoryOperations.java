package dev.backchain.dsm;

import dev.backchain.heap.WeakTable;

/** What a collector may ask of the shared memory. {@link CollectorOperations} is the other direction. */
public interface MemoryOperations {
    /** How many operations this node has worked on, for its own clients and for other nodes. */
    long mutations();

    /** Whether every exclusion that this node knows of has passed the barrier here. */
    boolean isBarrierOver();

    /** The collector has declared this block garbage. */
    void condemned(int ref);

    WeakTable weakTable();

    /** Returns how many replicas of the object there were. */
    int invalidateReplicas(int ref);

    /** Whether the block has a root other than pins. */
    boolean hasHandleOrName(int ref);
}
