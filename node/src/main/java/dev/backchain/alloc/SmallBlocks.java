package dev.backchain.alloc;

import java.util.Arrays;

/**
 * Finds small free blocks by exact size, and then by address. For each size it knows which groups of units hold such a
 * block, and the {@link BoundaryTags} say where in the group. This takes under two bits a unit, outside the heap.
 */
final class SmallBlocks {
    private final BoundaryTags tags;

    /** For each size, the groups in which such a block starts. A set is created when it is first needed. */
    private final BitTree[] groups = new BitTree[BoundaryTags.MAX_SMALL_UNITS + 1];

    /** One bit for each size that has a block. */
    private int sizes;

    SmallBlocks(BoundaryTags tags) {
        this.tags = tags;
    }

    /** The lowest of the smallest blocks that hold a small request, or {@link Units#NONE}. */
    int find(int units) {
        int largeEnough = sizes & (-1 << units);
        if (largeEnough == 0) {
            return Units.NONE;
        }
        int size = Integer.numberOfTrailingZeros(largeEnough);
        int group = groups[size].first();
        return (group << BoundaryTags.GROUP_BITS) + Integer.numberOfTrailingZeros(tags.smallBlocksIn(group, size));
    }

    void add(int block, int units) {
        if (groups[units] == null) {
            groups[units] = new BitTree();
        }
        tags.tag(block, units);
        groups[units].add(block >>> BoundaryTags.GROUP_BITS);
        sizes |= 1 << units;
    }

    void remove(int block, int units) {
        int group = block >>> BoundaryTags.GROUP_BITS;
        int sameSize = tags.smallBlocksIn(group, units);
        tags.untag(block, units);
        if (sameSize == 1 << block) {
            groups[units].remove(group);
            if (groups[units].isEmpty()) {
                sizes &= ~(1 << units);
            }
        }
    }

    void clear() {
        Arrays.fill(groups, null);
        sizes = 0;
    }
}
