package dev.backchain.study.explore;

/** Something that {@link Explorer} can play once for each seed. Several threads call it at once. */
public interface SeededRuns {
    /** Plays one seed. Throws {@link dev.backchain.config.InputException} if what the user has fixed cannot work. */
    Outcome run(long seed);

    Counterexample shrink(long seed, Outcome failure);
}
