package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Allocators;
import java.util.List;

/**
 * An allocator and the heap that it gets, all from the start.
 *
 * @param heapBytes rounded down to whole units
 * @param partitionBytes block sizes for {@code partitions}
 */
public record AllocatorSetup(String allocator, long heapBytes, List<Long> partitionBytes) {
    public AllocatorSetup {
        heapBytes &= -Allocator.UNIT_BYTES;
        partitionBytes = List.copyOf(partitionBytes);
    }

    /** A power of two that is at least {@code leastBytes} and four times the trace's peak, within the limit. */
    public static long roomyHeapBytes(MallocTrace trace, long leastBytes) {
        long wanted = Math.min(Allocators.MAX_DETACHED_BYTES, Math.max(leastBytes, 4 * trace.peakBytes()));
        return Long.highestOneBit(2 * wanted - 1);
    }

    Allocator create() {
        Allocator made = Allocators.createDetached(allocator, partitionBytes);
        made.grow(heapBytes);
        return made;
    }
}
