package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.study.alloc.BlockMap.Part;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Plays a trace one operation at a time, for those who want to see the heap after each. */
public final class AllocSteps {
    /** Of a large heap, only this many blocks are shown on each side of the last change. */
    private static final int NEARBY_BLOCKS = 50;

    /**
     * One operation.
     *
     * @param bytes what it asked for; negative for a free
     * @param existed whether the block had a place before
     * @param offset what it got or freed, or {@link Allocator#FULL}
     */
    public record Step(int number, long id, long bytes, boolean existed, long offset, long examined) {}

    private final MallocTrace trace;
    private final long heapBytes;
    private final AllocPlayer player;
    private final NavigableMap<Long, Part> blocks = new TreeMap<>();
    private long lastChangeOffset;

    public AllocSteps(MallocTrace trace, AllocatorSetup setup) {
        this.trace = trace;
        this.heapBytes = setup.heapBytes();
        this.player = new AllocPlayer(trace, setup);
    }

    public boolean hasNext() {
        return player.hasNext();
    }

    public Step next() {
        int block = trace.block(player.played);
        long bytes = trace.bytes(player.played);
        long examinedBefore = player.allocator.examinedBlocks();
        Extent before = player.extent(block);
        long offset = player.next();
        Extent after = player.extent(block);
        if (before != null) {
            blocks.remove(before.offset());
        }
        if (after != null) {
            blocks.put(after.offset(), new Part("#" + trace.id(block), after, true));
        }
        lastChangeOffset = offset == Allocator.FULL ? lastChangeOffset : offset;
        long examined = player.allocator.examinedBlocks() - examinedBefore;
        return new Step(player.played, trace.id(block), bytes, before != null, offset, examined);
    }

    public BlockMap map() {
        long from = 0;
        long to = heapBytes;
        if (blocks.size() > 2 * NEARBY_BLOCKS) {
            Extent low = farthestShown(blocks.headMap(lastChangeOffset, false).descendingMap());
            Extent high = farthestShown(blocks.tailMap(lastChangeOffset, true));
            from = low.offset() == blocks.firstKey() ? 0 : low.offset();
            to = high.offset() == blocks.lastKey() ? heapBytes : high.end();
        }
        return BlockMap.of(player.allocator, heapBytes, blocks.subMap(from, to).values(), from, to);
    }

    /**
     * The last block to show on one side of the change. If that side has none, it is the outermost block on the other.
     */
    private Extent farthestShown(Map<Long, Part> side) {
        Part outermost = (lastChangeOffset <= blocks.firstKey() ? blocks.firstEntry() : blocks.lastEntry()).getValue();
        return side.values().stream()
                .limit(NEARBY_BLOCKS)
                .reduce(outermost, (near, far) -> far)
                .extent();
    }
}
