package dev.backchain.workload.load;

/** Objects that a file describes, numbered from 0. */
public interface ObjectGraph {
    /** The target of a slot that points to nothing. */
    int NULL = -1;

    int size();

    int slotCount(int object);

    /** The object that a slot points to, or {@link #NULL}. */
    int target(int object, int slot);

    int scalarBytes(int object);

    /** The objects that are roots, each once. */
    int[] roots();
}
