package dev.backchain.study.stacks;

/** Each pair of stacks grows together from the two ends of its joint share. A last, odd stack has its share alone. */
final class TwoEndedStacks extends Stacks {
    TwoEndedStacks(int count, int cellCount) {
        super(count, cellCount);
    }

    @Override
    int cellOf(int stack, int depth) {
        return stack % 2 == 0 ? equalBase(stack) + depth : equalBase(stack + 1) - 1 - depth;
    }

    @Override
    boolean makeRoom(int stack) {
        int low = stack & ~1;
        int end = Math.min(low + 2, sizes.length);
        int filled = sizes[low] + (low + 1 < end ? sizes[low + 1] : 0);
        return filled < equalBase(end) - equalBase(low);
    }
}
