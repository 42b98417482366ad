package dev.backchain.alloc;

import dev.backchain.plugin.Plan;

/** A kind of allocator, which {@code --allocator} picks by its name: what it promises, and how to make one for a node. */
public interface AllocatorPlan extends Plan {
    /** Makes an allocator whose capacity is 0. */
    Allocator create(Memory memory, AllocatorSettings settings);

    /**
     * How many bytes of blocks, whatever their sizes, a heap of this capacity is sure to hold once it is compacted. The checker
     * reports an {@code out-of-memory} that comes earlier. By default nothing is promised.
     */
    default long promisedBytes(long capacityBytes, AllocatorSettings settings) {
        return 0;
    }
}
