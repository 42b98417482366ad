package dev.backchain.heap;

/**
 * Hears of each pointer and each remote holder that comes or goes. It hears just before the {@link HeapListener} is told what
 * the target has gained or lost, and must not change the heap. A block that is freed takes its pointers and holders with it
 * unreported.
 */
public interface PointerListener {
    /** This slot now points to {@code target}. */
    default void pointerAdded(int source, int slot, int target) {}

    /** This slot no longer points to {@code target}. If it points to something else instead, that is told next. */
    default void pointerRemoved(int source, int slot, int target) {}

    /** This life now has a proxy for the object. */
    default void holderAdded(int ref, int life) {}

    /** This life is about to be taken off the object's holders. */
    default void holderRemoved(int ref, int life) {}
}
