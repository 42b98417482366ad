package dev.backchain.alloc;

/**
 * Keeps track of the free blocks, which a {@link Fit} searches in address order. Adjacent free blocks are always
 * merged. Addresses and sizes are in units, and sizes include any header.
 */
interface FreeSpace {
    /** Puts the cursor on the first free block that ends after this unit; false if there is none. */
    boolean seek(int unit);

    /** Puts the cursor on the next free block; false if there is none. */
    boolean advance();

    /** Where the block under the cursor starts. */
    int block();

    /** The size of the block under the cursor. */
    int size();

    /** Takes {@code units} from the low end of a free block that has {@code size}. */
    void take(int block, int size, int units);

    /** Takes back a block that was in use. */
    void release(int block, int units);

    /** Adds the space between the old capacity and the new. */
    default void extend(int from, int to) {
        release(from, to - from);
    }

    /** Adds a block in use at the end of the capacity, without writing to its contents. */
    default void appendUsed(int block, int units) {}

    /** Forgets all blocks, and sets the capacity to 0. */
    void clear();

    default int headerUnits() {
        return 0;
    }

    /** How many blocks in use the cursor has had to step over. */
    default long skipped() {
        return 0;
    }
}
