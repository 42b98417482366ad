package dev.backchain.gc.marksweep;

/** Marks all that one block reaches on its node. The heap must not change between its steps. */
interface Marker {
    /** Starts from a white block. The marker must be idle. */
    void start(int ref);

    /** Returns how much of the budget it used. One large object may take it over the budget. */
    int step(int budget);

    boolean isIdle();

    /** Puts back any pointer that it has changed. */
    default void restorePointers() {}

    /** Undoes {@link #restorePointers}, so that it can go on. */
    default void reversePointers() {}
}
