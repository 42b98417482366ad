package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.SearchListener;

/**
 * Lets any allocator work in a unit other than its own 16 bytes. With a unit of 1, a request for 3 bytes reaches the
 * allocator as one for 3 of its units, and the offset that it returns is scaled back.
 */
record UnitScale(long unitBytes) {
    static final long MAX_UNITS = Allocators.MAX_DETACHED_BYTES / Allocator.UNIT_BYTES;

    /** Rounds up to whole units. A size that no heap has stays one that no heap has. */
    long toAllocator(long bytes) {
        return Math.min(Math.floorDiv(bytes - 1, unitBytes) + 1, MAX_UNITS + 1) * Allocator.UNIT_BYTES;
    }

    long toUser(long bytes) {
        return bytes * unitBytes / Allocator.UNIT_BYTES;
    }

    Allocator wrap(Allocator allocator) {
        return unitBytes == Allocator.UNIT_BYTES ? allocator : new ScaledAllocator(allocator, this);
    }

    SearchListener wrap(SearchListener listener) {
        return new SearchListener() {
            @Override
            public void examined(long offset, long bytes) {
                listener.examined(toUser(offset), toUser(bytes));
            }

            @Override
            public void steppedOver(long blocks, long endOffset) {
                listener.steppedOver(blocks, toUser(endOffset));
            }
        };
    }

    private record ScaledAllocator(Allocator allocator, UnitScale scale) implements Allocator {
        @Override
        public long allocate(long bytes) {
            long offset = allocator.allocate(scale.toAllocator(bytes));
            return offset == FULL ? FULL : scale.toUser(offset);
        }

        @Override
        public void free(long offset, long bytes) {
            allocator.free(scale.toAllocator(offset), scale.toAllocator(bytes));
        }

        @Override
        public void grow(long capacityBytes) {
            allocator.grow(scale.toAllocator(capacityBytes));
        }

        @Override
        public long usedBytes() {
            return scale.toUser(allocator.usedBytes());
        }

        @Override
        public long examinedBlocks() {
            return allocator.examinedBlocks();
        }

        @Override
        public int headerBytes() {
            return Math.toIntExact(scale.toUser(allocator.headerBytes()));
        }

        @Override
        public long freeBlockBytes(long offset) {
            return scale.toUser(allocator.freeBlockBytes(scale.toAllocator(offset)));
        }
    }
}
