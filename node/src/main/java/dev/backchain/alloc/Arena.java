package dev.backchain.alloc;

import java.util.Arrays;

/**
 * A node's memory: one flat array of 4-byte words. A table of pages would not have to be copied when it grows, but
 * makes pointer writes a third slower.
 */
public final class Arena {
    public static final int WORD_BYTES = 4;

    /** Word addresses are positive ints, which sets this limit. */
    public static final long MAX_BYTES = (8L << 30) - (1 << 20);

    /** Under the JVM's C1 compiler, copying zeros is much faster than {@code Arrays.fill}. */
    private static final int[] ZEROS = new int[64];

    private int[] words = new int[0];

    public int get(int address) {
        return words[address];
    }

    public void set(int address, int value) {
        words[address] = value;
    }

    public long getLong(int address) {
        return (long) words[address] << 32 | Integer.toUnsignedLong(words[address + 1]);
    }

    public void setLong(int address, long value) {
        words[address] = (int) (value >>> 32);
        words[address + 1] = (int) value;
    }

    public void clear(int address, int count) {
        if (count <= ZEROS.length) {
            System.arraycopy(ZEROS, 0, words, address, count);
        } else {
            Arrays.fill(words, address, address + count, 0);
        }
    }

    /** The two ranges may overlap. */
    public void move(int from, int to, int count) {
        System.arraycopy(words, from, words, to, count);
    }

    public long bytes() {
        return (long) words.length * WORD_BYTES;
    }

    /** Makes the arena at least this large, keeping its contents. */
    public void ensure(long bytes) {
        if (bytes > bytes()) {
            words = Arrays.copyOf(words, Math.toIntExact(bytes / WORD_BYTES));
        }
    }
}
