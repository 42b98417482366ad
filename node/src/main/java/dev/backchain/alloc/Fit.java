package dev.backchain.alloc;

/** How a block is chosen among those that are large enough. Ties go to the lowest address. */
enum Fit {
    FIRST,
    /** First fit, starting where the last request ended and wrapping round. */
    NEXT,
    BEST,
    WORST;

    /** Whether a block that was met later beats the one chosen so far. */
    boolean prefers(int size, int chosenSize) {
        return this == BEST ? size < chosenSize : size > chosenSize;
    }

    /** Whether no later block can beat this one. */
    boolean endsSearch(int size, int wanted) {
        return this == FIRST || this == NEXT || (this == BEST && size == wanted);
    }
}
