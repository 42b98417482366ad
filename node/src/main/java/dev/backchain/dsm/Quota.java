package dev.backchain.dsm;

import dev.backchain.heap.JvmRoom;

/** Counts the bytes of a table beside the heap, which may grow up to a limit and while the JVM has room. */
public final class Quota {
    private static final long STEP_BYTES = 256 << 10;

    private final long limitBytes;
    private final JvmRoom jvm;
    private long usedBytes;
    private long allowedBytes = STEP_BYTES;

    public Quota(long limitBytes, JvmRoom jvm) {
        this.limitBytes = limitBytes;
        this.jvm = jvm;
    }

    public boolean isWithinLimit(long moreBytes) {
        return usedBytes + moreBytes <= limitBytes;
    }

    public boolean hasRoomFor(long moreBytes) {
        long wantedBytes = usedBytes + moreBytes;
        if (wantedBytes > allowedBytes && isWithinLimit(moreBytes) && jvm.allowsBytes(STEP_BYTES)) {
            allowedBytes = wantedBytes + STEP_BYTES;
        }
        return wantedBytes <= Math.min(allowedBytes, limitBytes);
    }

    /** {@code bytes} may be negative. It never refuses, since a node must accept what the others have decided. */
    public void add(long bytes) {
        usedBytes += bytes;
    }
}
