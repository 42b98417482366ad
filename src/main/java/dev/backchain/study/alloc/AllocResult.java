package dev.backchain.study.alloc;

import java.util.List;

/**
 * What one allocator made of one trace. Utilisation and the two fragmentations are shares of the high-water mark, at
 * the moment when most was live, and add up to 1.
 *
 * @param peakLiveBytes the most that was live at once, as requested
 * @param usedAtPeakBytes what was handed out at that moment
 * @param highWaterBytes the highest end that any block had
 * @param series the course of the run, at even steps
 */
public record AllocResult(
        AllocatorSetup setup,
        long operations,
        long requests,
        long failures,
        long peakLiveBytes,
        long usedAtPeakBytes,
        long highWaterBytes,
        long examinedBlocks,
        long operationsPerSecond,
        List<Sample> series,
        MemoryMap peakMap,
        MemoryMap finalMap) {

    public AllocResult {
        series = List.copyOf(series);
    }

    /** The state after so many operations. */
    public record Sample(long operations, long liveBytes, long usedBytes, long highWaterBytes, long failures) {}

    public double utilisation() {
        return shareOfHighWater(peakLiveBytes);
    }

    /** Rounding and headers. */
    public double internalFragmentation() {
        return shareOfHighWater(usedAtPeakBytes - peakLiveBytes);
    }

    /** Free space below the high-water mark. */
    public double externalFragmentation() {
        return shareOfHighWater(highWaterBytes - usedAtPeakBytes);
    }

    public double examinedPerRequest() {
        return requests == 0 ? 0 : (double) examinedBlocks / requests;
    }

    private double shareOfHighWater(long bytes) {
        return highWaterBytes == 0 ? 0 : (double) bytes / highWaterBytes;
    }
}
