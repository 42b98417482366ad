package dev.backchain.alloc;

/**
 * The managed bytes as an allocator sees them, in units of {@link Allocator#UNIT_BYTES}. An allocator may keep its records in
 * the units that it has not handed out. Those hold anything until it writes to them.
 */
public interface Memory {
    /** A unit has so many words of 32 bits. */
    int UNIT_WORDS = 4;

    /** Reads a word of the unit at the offset {@code unit * UNIT_BYTES}. */
    int get(int unit, int word);

    /** Writes one. */
    void set(int unit, int word, int value);
}
