package dev.backchain.gc.classic;

/** How a {@link TracingCollector} reaches blocks: by colouring them, or by copying them. */
interface Tracer {
    /** Starts a collection. No block is reached yet. */
    void begin();

    /** The mark of the blocks that this collection has not reached. */
    int whiteMark();

    /** A new block counts as reached. Returns the work that this adds to the trace. */
    int created(int ref);

    /** Reaches a white block. */
    void reach(int ref);

    /**
     * Follows the slots of reached blocks. Returns how much of the budget it used, which is all of it unless it is
     * done.
     */
    int trace(int budget);

    /** Repairs the slots that were stored while the barrier was switched off. */
    default void repairSlots() {}

    /** The white blocks have been freed. */
    default void end() {}
}
