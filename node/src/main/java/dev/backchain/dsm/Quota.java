package dev.backchain.dsm;

import dev.backchain.heap.JvmRoom;

/** Counts the bytes of a table beside the heap, which may grow up to a limit and while the JVM has room. */
final class Quota {
    private static final long BYTES_PER_REQUEST = 256 << 10;

    private final long limitBytes;
    private final JvmRoom jvm;
    private long usedBytes;
    private long allowedBytes = BYTES_PER_REQUEST;

    Quota(long limitBytes, JvmRoom jvm) {
        this.limitBytes = limitBytes;
        this.jvm = jvm;
    }

    boolean isWithinLimit(long moreBytes) {
        return usedBytes + moreBytes <= limitBytes;
    }

    boolean hasRoomFor(long moreBytes) {
        long wantedBytes = usedBytes + moreBytes;
        if (wantedBytes > allowedBytes && isWithinLimit(moreBytes) && jvm.allowsBytes(BYTES_PER_REQUEST)) {
            allowedBytes = wantedBytes + BYTES_PER_REQUEST;
        }
        return wantedBytes <= Math.min(allowedBytes, limitBytes);
    }

    /** {@code bytes} may be negative. It never refuses, since a node must accept what the others have decided. */
    void add(long bytes) {
        usedBytes += bytes;
    }
}
