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

    /** Follows the slots of reached blocks, and returns how much of the budget it used: less only when none is left. */
    int trace(int budget);

    /** Repairs what stores have done to the arena with the barrier switched off. */
    default void mend() {}

    /** The white blocks have been freed. */
    default void end() {}
}
