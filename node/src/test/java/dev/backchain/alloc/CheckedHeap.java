package dev.backchain.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Uses an allocator as a node's heap does, and fails on any overlap or damaged contents. */
final class CheckedHeap {
    private record Block(long bytes, int stamp) {}

    final Allocator allocator;
    private final Arena arena = new Arena();
    private final TreeMap<Long, Block> blocks = new TreeMap<>();
    private int stamps;

    CheckedHeap(String name, List<Long> partitionBytes) {
        allocator = Allocators.create(name, arena, partitionBytes);
    }

    long capacityBytes() {
        return arena.bytes();
    }

    List<Long> offsets() {
        return new ArrayList<>(blocks.keySet());
    }

    void grow(long capacityBytes) {
        arena.ensure(capacityBytes);
        allocator.grow(capacityBytes);
    }

    long allocate(long bytes) {
        long usedBefore = allocator.usedBytes();
        long offset = allocator.allocate(bytes);
        if (offset == Allocator.FULL) {
            assertThat(allocator.usedBytes()).isEqualTo(usedBefore);
            return offset;
        }
        assertThat(allocator.usedBytes() - usedBefore).isGreaterThanOrEqualTo(rounded(bytes));
        Block block = new Block(bytes, ++stamps);
        record(offset, block);
        for (int word = 0; word < words(bytes); word++) {
            arena.set(address(offset) + word, block.stamp() * 31 + word);
        }
        return offset;
    }

    void free(long offset) {
        Block block = blocks.remove(offset);
        for (int word = 0; word < words(block.bytes()); word++) {
            if (arena.get(address(offset) + word) != block.stamp() * 31 + word) {
                throw new AssertionError("word " + word + " of the block at " + offset + " was overwritten");
            }
        }
        allocator.free(offset, block.bytes());
    }

    void compact() {
        Map<Long, Block> before = new TreeMap<>(blocks);
        blocks.clear();
        Allocator.Compaction compaction = allocator.compact();
        before.forEach((offset, block) -> {
            long place = compaction.place(offset, block.bytes());
            assertThat(place).isBetween(0L, offset);
            record(place, block);
            arena.move(address(offset), address(place), words(block.bytes()));
        });
        compaction.finish();
    }

    private void record(long offset, Block block) {
        Map.Entry<Long, Block> below = blocks.floorEntry(offset);
        Long above = blocks.higherKey(offset);
        assertThat(offset % Allocator.UNIT_BYTES).isZero();
        assertThat(offset)
                .isGreaterThanOrEqualTo(
                        below == null ? 0 : below.getKey() + below.getValue().bytes());
        assertThat(offset + block.bytes()).isLessThanOrEqualTo(above == null ? arena.bytes() : above);
        blocks.put(offset, block);
    }

    static long rounded(long bytes) {
        return (bytes + 15) / 16 * 16;
    }

    private static int address(long offset) {
        return (int) (offset / Arena.WORD_BYTES);
    }

    private static int words(long bytes) {
        return (int) (rounded(bytes) / Arena.WORD_BYTES);
    }
}
