package dev.backchain.study.stacks;

/** Garwick's rule: a part of the free cells is shared equally, and the rest by growth since the last reorganisation. */
final class GarwickRule implements AdjacentStacks.Rule {
    private final int equalPercent;
    private int[] lastSizes;

    GarwickRule(int count, int equalPercent) {
        this.equalPercent = equalPercent;
        lastSizes = new int[count];
    }

    @Override
    public boolean rebase(int[] bases, int[] sizes, int full) {
        // Count the waiting push as done. That reserves its cell, and makes sure that the total growth is not 0.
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
        // Round the running totals and not each share, so that no cell is lost.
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
