package dev.backchain.alloc;

import java.util.Arrays;

/**
 * A set of addresses, as a tree of bit vectors. Each bit of a higher level says whether one word of the level below has
 * any bit set, so a search takes at most ten steps.
 */
final class BitTree {
    private static final long[][] NO_LEVELS = {};

    /** Level 0 holds the members. The last level is one word. */
    private long[][] levels = NO_LEVELS;

    boolean isEmpty() {
        return levels.length == 0 || levels[levels.length - 1][0] == 0;
    }

    boolean contains(int member) {
        return covers(member) && (levels[0][member >>> 6] & (1L << member)) != 0;
    }

    void add(int member) {
        if (!covers(member)) {
            extendTo(member);
        }
        int bit = member;
        for (long[] level : levels) {
            long before = level[bit >>> 6];
            level[bit >>> 6] = before | (1L << bit);
            if (before != 0) {
                return;
            }
            bit >>>= 6;
        }
    }

    void remove(int member) {
        int bit = member;
        for (long[] level : levels) {
            level[bit >>> 6] &= ~(1L << bit);
            if (level[bit >>> 6] != 0) {
                return;
            }
            bit >>>= 6;
        }
    }

    /** The lowest member of a set that is not empty. */
    int first() {
        assert !isEmpty();
        int bit = 0;
        for (int depth = levels.length - 1; depth >= 0; depth--) {
            bit = (bit << 6) + Long.numberOfTrailingZeros(levels[depth][bit]);
        }
        return bit;
    }

    /** The highest member below the limit, or {@link Units#NONE}. */
    int below(int limit) {
        if (levels.length == 0) {
            return Units.NONE;
        }
        int bit = (int) Math.min(limit, (long) levels[0].length << 6) - 1;
        for (int depth = 0; depth < levels.length && bit >= 0; depth++) {
            long candidates = levels[depth][bit >>> 6] & (-1L >>> (63 - (bit & 63)));
            if (candidates != 0) {
                return lastUnder(depth, (bit & ~63) + highestBit(candidates));
            }
            bit = (bit >>> 6) - 1;
        }
        return Units.NONE;
    }

    private int lastUnder(int depth, int summaryBit) {
        int bit = summaryBit;
        for (int below = depth - 1; below >= 0; below--) {
            bit = (bit << 6) + highestBit(levels[below][bit]);
        }
        return bit;
    }

    private static int highestBit(long word) {
        return 63 - Long.numberOfLeadingZeros(word);
    }

    private boolean covers(int member) {
        return levels.length > 0 && member >>> 6 < levels[0].length;
    }

    private void extendTo(int member) {
        long[] old = levels.length == 0 ? new long[0] : levels[0];
        long[] level = Arrays.copyOf(old, Math.max((member >>> 6) + 1, old.length + old.length / 2));
        levels = new long[][] {level};
        while (level.length > 1) {
            level = levelAbove(level);
            levels = Arrays.copyOf(levels, levels.length + 1);
            levels[levels.length - 1] = level;
        }
    }

    private static long[] levelAbove(long[] level) {
        long[] summary = new long[(level.length + 63) >>> 6];
        for (int word = 0; word < level.length; word++) {
            if (level[word] != 0) {
                summary[word >>> 6] |= 1L << word;
            }
        }
        return summary;
    }
}
