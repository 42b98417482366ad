package dev.backchain.heap;

/**
 * One node's heap as a collector sees it: objects, and proxies that stand for the objects of other nodes.
 *
 * <p>A {@code ref} is the number of a block's master pointer. It stays the same when the block moves, and is used again
 * once the block is freed. 0 is null.
 */
public interface Blocks {
    /** Every ref is below this. */
    int refLimit();

    /** Whether this ref names a block. The other methods take only refs that do. */
    boolean exists(int ref);

    /** A proxy has no slots. Freeing it tells its object's home. */
    boolean isProxy(int ref);

    /** The id of the object, or of the object that the proxy stands for. It is the same on every node. */
    long id(int ref);

    /** The object with this id, or this node's proxy for it, or 0. */
    int find(long id);

    /** How many pointer slots it has. */
    int slots(int ref);

    /** What a slot points to, or 0. */
    int slot(int ref, int index);

    /** Sets a slot of a dead object to null. The listener hears what the target has lost. */
    void clearSlot(int ref, int index);

    /** Whether a handle, a name, an operation or a reference in flight holds it. */
    boolean isRooted(int ref);

    /** Whether another node has a proxy for it. */
    boolean isHeldRemotely(int ref);

    /** The number of slots on this node that point to it; 0 under a {@link TrackingKind} that does not count. */
    int referrers(int ref);

    /** Two header bits that belong to the collector; 0 in a new block. */
    int mark(int ref);

    /** Sets those bits, to a value from 0 to 3. */
    void setMark(int ref, int mark);

    /**
     * Frees a block. By the end of the step no slot may point to it. Under a tracking that counts, none may now, and its
     * own slots must be null.
     */
    void free(int ref);

    /** Slides all blocks together. Refs stay as they are. */
    void compact();
}
