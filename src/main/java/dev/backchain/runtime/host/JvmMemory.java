package dev.backchain.runtime.host;

import dev.backchain.heap.JvmRoom;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Lets the nodes of one cluster grow only while their JVM has room. It looks at what the JVM really uses, because the
 * program and the checker share the JVM's heap with the nodes.
 */
public final class JvmMemory {

    /** More than a block takes beside the arena, in its node, in the checker and in the program. */
    private static final int ESTIMATED_BYTES_PER_BLOCK = 256;

    /** An eighth of the JVM's heap stays free for everything else, but no more than this. */
    private static final long MOST_SPARE_BYTES = 256 << 20;

    /** Measuring takes a full collection, so its result is used for so many times as long as that took. */
    private static final int MEASUREMENT_LIFETIME = 4;

    private final long maxBytes = Runtime.getRuntime().maxMemory();
    private final long spareBytes = Math.min(maxBytes / 8, MOST_SPARE_BYTES);
    private final Int2LongOpenHashMap reservedByNode = new Int2LongOpenHashMap(0);
    private long reservedBytes;
    private long grantedBytes;

    private long measuredBytes;
    private long grantedWhenMeasured;
    private long validUntilNanos = System.nanoTime();

    /** The size of an array that the JVM could not make, though it had as many bytes free in all. */
    private long failedArrayBytes = Long.MAX_VALUE;

    /**
     * For a node that starts empty. What was reserved for its earlier life is free again, and from now on
     * so many bytes are reserved for each of its blocks.
     */
    public JvmRoom roomFor(int node, int bytesPerBlock) {
        reserve(node, 0);
        return new JvmRoom() {
            @Override
            public boolean allowsBytes(long bytes) {
                return grant(bytes);
            }

            @Override
            public boolean allowsBlocks(int count) {
                return grant((long) count * ESTIMATED_BYTES_PER_BLOCK);
            }

            @Override
            public void noteBlocks(long count) {
                reserve(node, count * bytesPerBlock);
            }

            @Override
            public boolean growArray(long fromBytes, long toBytes, Runnable copy) {
                return grow(fromBytes, toBytes, copy);
            }
        };
    }

    /** Whether so many more bytes would leave less than half of what the nodes keep free. */
    public synchronized boolean isNearlyFull(long moreBytes) {
        grantedBytes += moreBytes;
        return !leaves(spareBytes / 2 + moreBytes);
    }

    public long maxBytes() {
        return maxBytes;
    }

    private synchronized void reserve(int node, long bytes) {
        reservedBytes += bytes - reservedByNode.put(node, bytes);
    }

    private synchronized boolean grant(long bytes) {
        boolean granted = isSmall(bytes) || leaves(spareBytes + reservedBytes + bytes);
        grantedBytes += granted ? bytes : 0;
        return granted;
    }

    /** Both arrays exist during the copy, which may borrow from what is kept free. */
    private synchronized boolean grow(long fromBytes, long toBytes, Runnable copy) {
        boolean failedLately = toBytes >= failedArrayBytes && isMeasurementValid();
        if (failedLately || (!isSmall(toBytes) && !leaves(spareBytes / 4 + toBytes)) || !grant(toBytes - fromBytes)) {
            return false;
        }
        try {
            copy.run();
            return true;
        } catch (OutOfMemoryError noContiguousRoom) {
            measure();
            failedArrayBytes = toBytes;
            return false;
        }
    }

    /** A small cluster is never refused, since it is not what fills the JVM. */
    private boolean isSmall(long moreBytes) {
        return grantedBytes + moreBytes < maxBytes / 32;
    }

    private boolean leaves(long freeBytes) {
        long mostBytes = maxBytes - freeBytes;
        Runtime runtime = Runtime.getRuntime();
        if (runtime.totalMemory() - runtime.freeMemory() <= mostBytes) {
            return true;
        }
        // That figure includes the JVM's own garbage.
        boolean isInDoubt =
                measuredBytes <= mostBytes && measuredBytes + grantedBytes - grantedWhenMeasured > mostBytes;
        if (mostBytes > 0 && (isInDoubt || !isMeasurementValid())) {
            measure();
        }
        return mostBytes > 0 && measuredBytes <= mostBytes;
    }

    private boolean isMeasurementValid() {
        return System.nanoTime() - validUntilNanos < 0;
    }

    private void measure() {
        long startNanos = System.nanoTime();
        measuredBytes = JavaHeap.retainedBytes();
        grantedWhenMeasured = grantedBytes;
        failedArrayBytes = Long.MAX_VALUE;
        long endNanos = System.nanoTime();
        validUntilNanos = endNanos + MEASUREMENT_LIFETIME * (endNanos - startNanos);
    }
}
