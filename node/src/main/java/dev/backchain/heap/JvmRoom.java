package dev.backchain.heap;

/**
 * Internal. Says whether the JVM has memory for a node to grow. A node asks first, so that a JVM which is too small
 * gives the program an error, and no thread dies of an {@link OutOfMemoryError}.
 */
public interface JvmRoom {
    JvmRoom UNLIMITED = new JvmRoom() {
        @Override
        public boolean allowsBytes(long bytes) {
            return true;
        }

        @Override
        public boolean allowsBlocks(int count) {
            return true;
        }

        @Override
        public boolean growArray(long fromBytes, long toBytes, Runnable copy) {
            copy.run();
            return true;
        }

        @Override
        public void noteBlocks(long count) {}
    };

    /** Whether a table may take so many more bytes. */
    boolean allowsBytes(long bytes);

    /**
     * Whether the heap's highest number of blocks may rise by {@code count}, and still leave memory to collect them
     * all.
     */
    boolean allowsBlocks(int count);

    /** Says roughly how many blocks the heap has now. */
    void noteBlocks(long count);

    /** Runs {@code copy}, which replaces an array with a larger one. Returns false if there was no room for that. */
    boolean growArray(long fromBytes, long toBytes, Runnable copy);
}
