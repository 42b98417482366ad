package dev.backchain.alloc;

/** Allocators count in units of {@link Allocator#UNIT_BYTES}, so that an address fits an int. */
final class Units {
    static final int MAX = 1 << 30;

    /** The address of no block. */
    static final int NONE = -1;

    private static final int SHIFT = Integer.numberOfTrailingZeros(Allocator.UNIT_BYTES);

    private Units() {}

    /** Rounds up. Any size above the largest capacity becomes {@code MAX + 1}, so that it fits nowhere. */
    static int of(long bytes) {
        return (int) Math.min((bytes + Allocator.UNIT_BYTES - 1) >>> SHIFT, MAX + 1);
    }

    static long bytes(int units) {
        return (long) units << SHIFT;
    }

    /** The exponent of the least power of two that holds so many units. */
    static int order(int units) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(units - 1);
    }
}
