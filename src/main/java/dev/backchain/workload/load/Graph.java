package dev.backchain.workload.load;

/** Objects to be built, numbered from 0. */
interface Graph {
    int NULL = -1;

    int size();

    int home(int object);

    int slots(int object);

    default int scalarBytes(int object) {
        return Long.BYTES;
    }

    /** Whether many objects far apart may point to one, so that it pays to sort the pointers by target. */
    default boolean isScattered() {
        return false;
    }

    /** What a slot points to, or {@link #NULL}. */
    int target(int object, int slot);
}
