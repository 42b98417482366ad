package dev.backchain.protocol.operation;

/** What an operation needs in order to end. The checker judges by this which faults can explain its failure. */
public enum OperationFamily {
    /** Takes or makes room in the acting node's heap. */
    HEAP,
    /** Needs the receiving node. */
    SEND,
    /** Needs the object's home. */
    READ,
    /** Needs the object's home, and every node that has a replica. */
    WRITE,
    /** Needs the old and the new home, and every node that holds the object. */
    MOVE,
    /** May need every node. */
    NAME,
    /** Is the acting node's own business, and is not judged by the checker. */
    LOCAL,
    /** Like {@link #LOCAL}, but has no way to fail. So a node takes it even when its queue is full. */
    BOOKKEEPING
}
