package dev.backchain.alloc;

import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import java.util.ArrayList;
import java.util.List;

/**
 * Static partitioning: the borders never move, and a request gets the smallest free partition that holds it.
 *
 * <p>The partitions form a pattern that repeats, so that the heap can grow. With sizes of 16 and 64 bytes, the pattern
 * is four partitions of 16 and then one of 64. So each size gets about the same share of the heap.
 */
final class Partitions implements Allocator {
    private final List<Pool> pools = new ArrayList<>();
    private final long patternUnits;
    private int capacity;
    private int used;
    private long examined;

    Partitions(List<Long> sizesBytes) {
        int[] sizes =
                sizesBytes.stream().mapToInt(Units::of).distinct().sorted().toArray();
        long start = 0;
        for (int size : sizes) {
            Pool pool = new Pool(size, start, sizes[sizes.length - 1] / size);
            pools.add(pool);
            start = pool.end();
        }
        patternUnits = start;
    }

    @Override
    public long allocate(long bytes) {
        return take(Units.of(bytes), capacity);
    }

    /** Takes the smallest free partition that is large enough and starts at {@code highest} or below. */
    private long take(int units, int highest) {
        for (Pool pool : pools) {
            if (pool.size >= units) {
                examined++;
                long block = pool.lowestFree();
                if (block <= highest && block + pool.size <= capacity) {
                    pool.takeLowest();
                    used += pool.size;
                    return Units.bytes((int) block);
                }
            }
        }
        return FULL;
    }

    @Override
    public void free(long offset, long bytes) {
        Pool pool = poolAt(Units.of(offset));
        pool.freed.enqueue(Units.of(offset));
        used -= pool.size;
    }

    private Pool poolAt(int block) {
        int index = 0;
        while (pools.get(index).end() <= block % patternUnits) {
            index++;
        }
        return pools.get(index);
    }

    @Override
    public void grow(long capacityBytes) {
        capacity = Units.of(capacityBytes);
    }

    @Override
    public long usedBytes() {
        return Units.bytes(used);
    }

    @Override
    public long maxRequestBytes() {
        return Units.bytes(pools.get(pools.size() - 1).size);
    }

    @Override
    public long examinedBlocks() {
        return examined;
    }

    @Override
    public long freeBlockBytes(long offset) {
        int block = Units.of(offset);
        return Units.bytes(Math.min(poolAt(block).size, capacity - block));
    }

    /** Blocks move to lower partitions, and to smaller ones where they can. At worst a block stays in its own. */
    @Override
    public Compaction compact() {
        pools.forEach(Pool::clear);
        used = 0;
        return new Compaction() {
            @Override
            public long place(long offset, long bytes) {
                return take(Units.of(bytes), Units.of(offset));
            }

            @Override
            public void finish() {
                // Placing has left the pools up to date.
            }
        };
    }

    /** The partitions of one size. */
    private final class Pool {
        final int size;
        final IntHeapPriorityQueue freed = new IntHeapPriorityQueue();
        private final long start;
        private final int perPattern;

        /** The partitions from this number on have never been used. */
        private int firstUnused;

        Pool(int size, long start, int perPattern) {
            this.size = size;
            this.start = start;
            this.perPattern = perPattern;
        }

        long end() {
            return start + (long) perPattern * size;
        }

        /** May lie beyond the capacity. */
        long lowestFree() {
            if (!freed.isEmpty()) {
                return freed.firstInt();
            }
            return (firstUnused / perPattern) * patternUnits + start + (long) (firstUnused % perPattern) * size;
        }

        void takeLowest() {
            if (freed.isEmpty()) {
                firstUnused++;
            } else {
                freed.dequeueInt();
            }
        }

        void clear() {
            freed.clear();
            firstUnused = 0;
        }
    }
}
