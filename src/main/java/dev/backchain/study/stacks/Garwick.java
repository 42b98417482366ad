package dev.backchain.study.stacks;

/** Garwick's rule: a part of the free cells is shared equally, and the rest by growth since the last reorganisation. */
final class Garwick implements AdjacentStacks.Rule {
    private final int equalPercent;
    private int[] lastSizes;

    Garwick(int count, int equalPercent) {
        this.equalPercent = equalPercent;
        lastSizes = new int[count];
    }

    @Override
    public boolean rebase(int[] bases, int[] sizes, int full) {
        // The push that is waiting counts as done. So it is sure of its cell, and some stack has grown.
        int[] wanted = sizes.clone();
        wanted[full]++;
        long free = bases[sizes.length];
        long allGrowth = 0;
        for (int stack = 0; stack < wanted.length; stack++) {
            free -= wanted[stack];
            allGrowth += growth(wanted, stack);
        }
        if (free < 0) {
            return false;
        }
        long equal = free * equalPercent / 100;
        long filled = 0;
        long grown = 0;
        // Rounding the running totals, not each share, loses no cell.
        for (int stack = 1; stack < wanted.length; stack++) {
            filled += wanted[stack - 1];
            grown += growth(wanted, stack - 1);
            bases[stack] = (int) (filled + equal * stack / wanted.length + (free - equal) * grown / allGrowth);
        }
        lastSizes = wanted;
        return true;
    }

    private int growth(int[] sizes, int stack) {
        return Math.max(0, sizes[stack] - lastSizes[stack]);
    }
}
