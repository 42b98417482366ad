package dev.backchain.heap;

/** Hears of each change to a heap, as it happens. Blocks are named by their master pointers. */
public interface HeapListener {
    /** An object or a proxy has been made. It gets its first root next. */
    default void created(int ref) {}

    /** It has gained a root, a pin, a referring slot or a remote backlink. */
    default void gained(int ref) {}

    /** It has lost one of those. */
    default void lost(int ref) {}

    /** It has lost a remote backlink. By default this is reported as {@link #lost}. */
    default void released(int ref) {
        lost(ref);
    }

    /** The write barrier: a slot of {@code source} is about to point to {@code target}, which is not null. */
    default void storing(int source, int target) {}

    /** It is about to be freed; after that its master pointer may name another block. */
    default void freeing(int ref) {}

    /** Blocks have moved. Refs stay the same, but cursors over referrers are no longer valid. */
    default void compacted() {}
}
