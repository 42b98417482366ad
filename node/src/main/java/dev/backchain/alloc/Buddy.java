package dev.backchain.alloc;

/**
 * The binary buddy system of Knowlton and Markowitz. A block of order k has 2^k units and starts at a multiple of that.
 * A capacity that is no power of two ends in smaller and smaller blocks, which merge when it grows.
 */
final class Buddy implements Allocator {
    private static final int ORDERS = Units.order(Units.MAX) + 1;

    /** For each order, the numbers of its free blocks. A set is created when it is first needed. */
    private final BitTree[] free = new BitTree[ORDERS];

    /** One bit for each order that has a free block. */
    private int freeOrders;

    private int capacity;
    private int used;
    private long examined;

    @Override
    public long allocate(long bytes) {
        int order = Units.order(Units.of(bytes));
        int largeEnough = freeOrders & (-1 << order);
        if (largeEnough == 0) {
            return FULL;
        }
        int from = Integer.numberOfTrailingZeros(largeEnough);
        examined += 1 + from - order;
        used += 1 << order;
        return Units.bytes(split(from, order));
    }

    /** Takes the lowest block of one order, and halves it down to another. */
    private int split(int from, int to) {
        int block = lowest(from);
        remove(block, from);
        for (int order = from - 1; order >= to; order--) {
            add(block + (1 << order), order);
        }
        return block;
    }

    @Override
    public void free(long offset, long bytes) {
        int order = Units.order(Units.of(bytes));
        used -= 1 << order;
        merge(Units.of(offset), order);
    }

    private void merge(int freed, int freedOrder) {
        int block = freed;
        int order = freedOrder;
        while (isFree(block ^ (1 << order), order)) {
            remove(block ^ (1 << order), order);
            block &= ~(1 << order);
            order++;
        }
        add(block, order);
    }

    private int lowest(int order) {
        return free[order].first() << order;
    }

    private boolean isFree(int block, int order) {
        return (freeOrders & (1 << order)) != 0 && free[order].contains(block >>> order);
    }

    private void add(int block, int order) {
        if (free[order] == null) {
            free[order] = new BitTree();
        }
        free[order].add(block >>> order);
        freeOrders |= 1 << order;
    }

    private void remove(int block, int order) {
        free[order].remove(block >>> order);
        if (free[order].isEmpty()) {
            freeOrders &= ~(1 << order);
        }
    }

    @Override
    public void grow(long capacityBytes) {
        int end = Units.of(capacityBytes);
        while (capacity < end) {
            int order = Integer.numberOfTrailingZeros(capacity | Integer.highestOneBit(end - capacity));
            merge(capacity, order);
            capacity += 1 << order;
        }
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
        for (int order = Math.min(ORDERS - 1, Integer.numberOfTrailingZeros(block)); order >= 0; order--) {
            if (isFree(block, order)) {
                return Units.bytes(1 << order);
            }
        }
        return 0;
    }

    /**
     * Marks the whole heap as free, and then gives each block the lowest aligned place. No block moves up, because its
     * old place is still free when its turn comes.
     */
    @Override
    public Compaction compact() {
        long capacityBytes = Units.bytes(capacity);
        for (int order = 0; order < ORDERS; order++) {
            free[order] = new BitTree();
        }
        freeOrders = 0;
        capacity = 0;
        grow(capacityBytes);
        return new Compaction() {
            @Override
            public long place(long offset, long bytes) {
                int order = Units.order(Units.of(bytes));
                return Units.bytes(split(orderOfLowestBlock(order), order));
            }

            @Override
            public void finish() {
                // Placing has left the free sets up to date.
            }
        };
    }

    private int orderOfLowestBlock(int minOrder) {
        int orders = freeOrders & (-1 << minOrder);
        int best = Integer.numberOfTrailingZeros(orders);
        for (orders &= orders - 1; orders != 0; orders &= orders - 1) {
            int order = Integer.numberOfTrailingZeros(orders);
            if (lowest(order) < lowest(best)) {
                best = order;
            }
        }
        return best;
    }
}
