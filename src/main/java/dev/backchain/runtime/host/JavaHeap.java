package dev.backchain.runtime.host;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;

/** Measures this JVM's own heap. */
public final class JavaHeap {
    private JavaHeap() {}

    /** What a full collection leaves. The present usage would add megabytes of each thread's allocation buffer. */
    public static long retainedBytes() {
        System.gc();
        long bytes = 0;
        for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
            MemoryUsage usage = pool.getCollectionUsage();
            bytes += pool.getType() == MemoryType.HEAP && usage != null ? usage.getUsed() : 0;
        }
        return bytes;
    }
}
