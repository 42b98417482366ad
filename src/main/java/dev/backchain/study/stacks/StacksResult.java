package dev.backchain.study.stacks;

/**
 * What one policy made of one program.
 *
 * @param operations those that succeeded
 * @param filledCells the cells in use when the run ended
 * @param overflow whether it ended because a push found no room
 * @param intact whether every element, when popped or at the end, was what had been pushed
 */
public record StacksResult(
        String policy,
        int stacks,
        int cells,
        long operations,
        long reorganisations,
        long cellsMoved,
        int filledCells,
        boolean overflow,
        boolean intact) {

    public double fullness() {
        return (double) filledCells / cells;
    }
}
