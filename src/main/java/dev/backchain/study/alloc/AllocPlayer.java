package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Plays a trace on an allocator, one operation at a time, and counts. */
final class AllocPlayer {
    final Allocator allocator;
    private final MallocTrace trace;
    private final long heapBytes;
    private final int headerBytes;

    /**
     * For each block: its offset or {@link Allocator#FULL}, its requested size, and its size with header and rounding.
     */
    private final long[] offsets;

    private final long[] requestedBytes;
    private final long[] takenBytes;

    int played;
    long requests;
    long failures;
    long liveBytes;
    long highWaterBytes;
    long peakLiveBytes;
    long usedAtPeakBytes;
    int playedAtPeak;

    AllocPlayer(MallocTrace trace, AllocatorSetup setup) {
        this(trace, setup, true);
    }

    AllocPlayer(MallocTrace trace, AllocatorSetup setup, boolean isChecked) {
        this.trace = trace;
        allocator = setup.create(isChecked);
        heapBytes = setup.heapBytes();
        headerBytes = allocator.headerBytes();
        offsets = new long[trace.blockCount()];
        requestedBytes = new long[offsets.length];
        takenBytes = new long[offsets.length];
        Arrays.fill(offsets, Allocator.FULL);
    }

    boolean hasNext() {
        return played < trace.operations();
    }

    /** Plays one operation. Returns the offset that it got or freed, or {@link Allocator#FULL} if there is none. */
    long next() {
        int block = trace.block(played);
        long bytes = trace.bytes(played);
        played++;
        return bytes == MallocTrace.FREE ? free(block) : request(block, bytes);
    }

    /** As with {@code realloc}, a request that fails leaves the old block as it was. */
    private long request(int block, long bytes) {
        requests++;
        long usedBefore = allocator.usedBytes();
        long offset = allocator.allocate(Math.max(bytes, 1));
        if (offset == Allocator.FULL) {
            failures++;
            return offset;
        }
        long taken = allocator.usedBytes() - usedBefore;
        free(block);
        offsets[block] = offset;
        requestedBytes[block] = bytes;
        takenBytes[block] = taken;
        liveBytes += bytes;
        highWaterBytes = Math.max(highWaterBytes, offset - headerBytes + taken);
        if (liveBytes > peakLiveBytes || playedAtPeak == 0) {
            peakLiveBytes = liveBytes;
            usedAtPeakBytes = allocator.usedBytes();
            playedAtPeak = played;
        }
        return offset;
    }

    private long free(int block) {
        long offset = offsets[block];
        if (offset != Allocator.FULL) {
            allocator.free(offset, Math.max(requestedBytes[block], 1));
            liveBytes -= requestedBytes[block];
            offsets[block] = Allocator.FULL;
        }
        return offset;
    }

    MemoryMap map() {
        List<Extent> used = new ArrayList<>();
        for (int block = 0; block < offsets.length; block++) {
            if (offsets[block] != Allocator.FULL) {
                used.add(new Extent(offsets[block] - headerBytes, takenBytes[block]));
            }
        }
        used.sort(Comparator.comparingLong(Extent::offset));
        return MemoryMap.of(heapBytes, used);
    }
}
