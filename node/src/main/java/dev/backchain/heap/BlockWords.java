package dev.backchain.heap;

/** A word for each block, kept beside the heap. It is 0 in a new block, and takes no memory until it is set. */
public final class BlockWords {
    private final SparseWords words = new SparseWords();

    BlockWords() {}

    /** The word of this object or proxy. */
    public long get(int ref) {
        return words.get(ref);
    }

    /** Replaces it. */
    public void set(int ref, long word) {
        words.set(ref, word);
    }

    /** Adds to it, and returns the sum. */
    public long add(int ref, long change) {
        long sum = words.get(ref) + change;
        words.set(ref, sum);
        return sum;
    }
}
