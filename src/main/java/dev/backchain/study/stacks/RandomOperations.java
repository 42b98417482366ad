package dev.backchain.study.stacks;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.Random;

/**
 * An endless random program with two pushes for each pop. Under {@code uniform} all stacks are equally busy. Under
 * {@code skewed} they are put in a random order, and the Nth gets 1/N as many operations as the first. Under
 * {@code phases} that order changes now and then.
 */
final class RandomOperations implements PrimitiveIterator.OfInt {
    private final Random random;
    private final int[] sizes;
    private final int[] stackOfRank;
    private final double[] summedShares;
    private final long phaseLength;
    private long made;

    RandomOperations(String workload, int stacks, int cells, long seed) {
        random = new Random(seed);
        sizes = new int[stacks];
        stackOfRank = new int[stacks];
        Arrays.setAll(stackOfRank, rank -> rank);
        summedShares = new double[stacks];
        double sum = 0;
        for (int rank = 0; rank < stacks; rank++) {
            sum += workload.equals("uniform") ? 1 : 1.0 / (rank + 1);
            summedShares[rank] = sum;
        }
        phaseLength = workload.equals("phases") ? Math.max(cells / 2, stacks) : Long.MAX_VALUE;
    }

    @Override
    public boolean hasNext() {
        return true;
    }

    @Override
    public int nextInt() {
        if (made++ % phaseLength == 0) {
            shuffle();
        }
        int found = Arrays.binarySearch(summedShares, random.nextDouble() * summedShares[sizes.length - 1]);
        int stack = stackOfRank[found >= 0 ? found : -found - 1];
        int change = random.nextInt(3) == 0 && sizes[stack] > 0 ? -1 : 1;
        sizes[stack] += change;
        return change * (stack + 1);
    }

    private void shuffle() {
        for (int rank = stackOfRank.length - 1; rank > 0; rank--) {
            int other = random.nextInt(rank + 1);
            int stack = stackOfRank[rank];
            stackOfRank[rank] = stackOfRank[other];
            stackOfRank[other] = stack;
        }
    }
}
