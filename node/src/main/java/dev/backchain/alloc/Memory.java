package dev.backchain.alloc;

/** The managed bytes as an allocator sees them: units of four words, in which it keeps its records. */
interface Memory {
    int UNIT_WORDS = Allocator.UNIT_BYTES / Arena.WORD_BYTES;

    int get(int unit, int word);

    void set(int unit, int word, int value);

    /** The memory of a node. */
    record InArena(Arena arena) implements Memory {
        @Override
        public int get(int unit, int word) {
            return arena.get(unit * UNIT_WORDS + word);
        }

        @Override
        public void set(int unit, int word, int value) {
            arena.set(unit * UNIT_WORDS + word, value);
        }
    }
}
