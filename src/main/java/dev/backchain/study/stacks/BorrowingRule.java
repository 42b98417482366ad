package dev.backchain.study.stacks;

/**
 * A full stack takes half the free cells, rounded up, of the stack within reach that has the most. Ties go to the
 * nearest.
 */
record BorrowingRule(int reach) implements AdjacentStacks.Rule {
    @Override
    public boolean rebase(int[] bases, int[] sizes, int full) {
        int lender = full;
        int maxRoom = 0;
        for (int stack = Math.max(0, full - reach); stack <= Math.min(sizes.length - 1, full + reach); stack++) {
            int room = bases[stack + 1] - bases[stack] - sizes[stack];
            if (room > maxRoom || (room == maxRoom && Math.abs(stack - full) < Math.abs(lender - full))) {
                lender = stack;
                maxRoom = room;
            }
        }
        int lent = (maxRoom + 1) / 2;
        for (int border = Math.min(lender, full) + 1; border <= Math.max(lender, full); border++) {
            bases[border] += lender > full ? lent : -lent;
        }
        return lent > 0;
    }
}
