package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.study.alloc.BlockMap.Part;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A heap of a few blocks with names, which an allocator places. */
public final class NamedBlocks {
    private record Block(long offset, long bytes, Part part) {}

    private final Allocator allocator;
    private final long heapBytes;
    private final Map<String, Block> blocks = new HashMap<>();
    private long highWaterBytes;

    public NamedBlocks(AllocatorSetup setup) {
        allocator = setup.create(true);
        heapBytes = setup.heapBytes();
    }

    /** Returns where the block starts, or {@link Allocator#FULL}. */
    public long place(String name, long bytes) {
        long usedBefore = allocator.usedBytes();
        long offset = bytes > heapBytes ? Allocator.FULL : allocator.allocate(bytes);
        if (offset == Allocator.FULL) {
            return offset;
        }
        Extent extent = new Extent(offset - allocator.headerBytes(), allocator.usedBytes() - usedBefore);
        blocks.put(name, new Block(offset, bytes, new Part(name, extent, true)));
        highWaterBytes = Math.max(highWaterBytes, extent.end());
        return extent.offset();
    }

    /** Does nothing if there is no such block. */
    public void remove(String name) {
        Block block = blocks.remove(name);
        if (block != null) {
            allocator.free(block.offset, block.bytes);
        }
    }

    public long freeBytes() {
        return heapBytes - allocator.usedBytes();
    }

    /** The highest end that any block has had. */
    public long highWaterBytes() {
        return highWaterBytes;
    }

    public BlockMap map() {
        List<Part> used = blocks.values().stream()
                .map(Block::part)
                .sorted(Comparator.comparingLong(part -> part.extent().offset()))
                .toList();
        return BlockMap.of(allocator, heapBytes, used, 0, heapBytes);
    }
}
