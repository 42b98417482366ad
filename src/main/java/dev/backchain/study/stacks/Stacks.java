package dev.backchain.study.stacks;

/** Stacks, numbered from 0, in one array of cells. */
abstract class Stacks {
    final int[] cells;
    final int[] sizes;
    long reorganisations;
    long cellsMoved;

    Stacks(int count, int cellCount) {
        cells = new int[cellCount];
        sizes = new int[count];
    }

    /** The cell that holds a stack's element, counted from the bottom. */
    abstract int cellOf(int stack, int depth);

    /** Makes room for one more element on the stack. Returns false if the policy cannot. */
    abstract boolean makeRoom(int stack);

    /** False on overflow, which changes nothing. */
    final boolean push(int stack, int value) {
        if (!makeRoom(stack)) {
            return false;
        }
        cells[cellOf(stack, sizes[stack]++)] = value;
        return true;
    }

    final int pop(int stack) {
        return cells[cellOf(stack, --sizes[stack])];
    }

    /** Where a stack's share starts when all shares are equal. */
    final int equalBase(int stack) {
        return (int) ((long) cells.length * stack / sizes.length);
    }
}
