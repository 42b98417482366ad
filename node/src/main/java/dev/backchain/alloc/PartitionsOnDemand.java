package dev.backchain.alloc;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import java.util.ArrayList;
import java.util.List;

/**
 * Partitions for when no sizes are given. The sizes are the powers of two, and a partition is cut from the unused end
 * when no free one has the size. From then on it is neither split nor merged, until the heap is compacted or empty.
 */
final class PartitionsOnDemand implements Allocator {
    /** The free partitions of each order. */
    private final List<IntHeapPriorityQueue> freed = new ArrayList<>();

    /** The order of every free partition, and of each in use that is larger than its request needs. */
    private final Int2IntOpenHashMap orders = new Int2IntOpenHashMap(0);

    /** Where the part of the heap starts that has not been cut into partitions. */
    private int top;

    private int capacity;
    private int used;
    private long examined;

    @Override
    public long allocate(long bytes) {
        int wanted = Units.order(Units.of(bytes));
        examined++;
        if (hasFree(wanted)) {
            int block = reuse(wanted);
            orders.remove(block);
            return Units.bytes(block);
        }
        if (capacity - top >= 1L << wanted) {
            return cutFromTop(wanted);
        }
        for (int order = wanted + 1; order < freed.size(); order++) {
            examined++;
            if (hasFree(order)) {
                return Units.bytes(reuse(order));
            }
        }
        return used == 0 && top > 0 && capacity >= 1L << wanted ? clearAndCut(wanted) : FULL;
    }

    private boolean hasFree(int order) {
        return order < freed.size() && !freed.get(order).isEmpty();
    }

    private int reuse(int order) {
        used += 1 << order;
        return freed.get(order).dequeueInt();
    }

    private long cutFromTop(int order) {
        int block = top;
        top += 1 << order;
        used += 1 << order;
        return Units.bytes(block);
    }

    private long clearAndCut(int order) {
        clear();
        return cutFromTop(order);
    }

    private void clear() {
        freed.clear();
        orders.clear();
        top = 0;
        used = 0;
    }

    @Override
    public void free(long offset, long bytes) {
        int block = Units.of(offset);
        int order = orders.getOrDefault(block, Units.order(Units.of(bytes)));
        while (freed.size() <= order) {
            freed.add(new IntHeapPriorityQueue());
        }
        freed.get(order).enqueue(block);
        orders.put(block, order);
        used -= 1 << order;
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
    public long examinedBlocks() {
        return examined;
    }

    @Override
    public long freeBlockBytes(long offset) {
        int block = Units.of(offset);
        return orders.containsKey(block) ? Units.bytes(1 << orders.get(block)) : 0;
    }

    @Override
    public Compaction compact() {
        clear();
        return new Compaction() {
            @Override
            public long place(long offset, long bytes) {
                return cutFromTop(Units.order(Units.of(bytes)));
            }

            @Override
            public void finish() {
                // Placing has left the unused end where it belongs.
            }
        };
    }
}
