package dev.backchain.study.stacks;

import java.util.Arrays;

/** Stacks that all grow upwards, one after the other. When one is full, a rule may move the borders. */
final class AdjacentStacks extends Stacks {
    /** Decides where the stacks start. It does not move their contents. */
    interface Rule {
        /** Changes {@code bases} so that the full stack has room, or returns false and leaves them. */
        boolean rebase(int[] bases, int[] sizes, int full);
    }

    private final Rule rule;

    /** Where each stack starts, and last the end of the array. */
    private int[] bases;

    AdjacentStacks(int count, int cellCount, Rule rule) {
        super(count, cellCount);
        this.rule = rule;
        bases = new int[count + 1];
        Arrays.setAll(bases, this::equalBase);
    }

    @Override
    int cellOf(int stack, int depth) {
        return bases[stack] + depth;
    }

    @Override
    boolean makeRoom(int stack) {
        if (bases[stack] + sizes[stack] < bases[stack + 1]) {
            return true;
        }
        int[] next = bases.clone();
        if (!rule.rebase(next, sizes, stack)) {
            return false;
        }
        moveTo(next);
        return true;
    }

    /**
     * Stacks that move down go lowest first, and those that move up go highest first, so that none overwrites another.
     */
    private void moveTo(int[] next) {
        for (int stack = 0; stack < sizes.length; stack++) {
            if (next[stack] < bases[stack]) {
                move(stack, next[stack]);
            }
        }
        for (int stack = sizes.length - 1; stack >= 0; stack--) {
            if (next[stack] > bases[stack]) {
                move(stack, next[stack]);
            }
        }
        bases = next;
        reorganisations++;
    }

    private void move(int stack, int base) {
        System.arraycopy(cells, bases[stack], cells, base, sizes[stack]);
        cellsMoved += sizes[stack];
    }
}
