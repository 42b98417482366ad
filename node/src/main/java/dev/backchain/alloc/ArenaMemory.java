package dev.backchain.alloc;

/** Internal. The memory of a node. */
public record ArenaMemory(Arena arena) implements Memory {
    @Override
    public int get(int unit, int word) {
        return arena.get(unit * UNIT_WORDS + word);
    }

    @Override
    public void set(int unit, int word, int value) {
        arena.set(unit * UNIT_WORDS + word, value);
    }
}
