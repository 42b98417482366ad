package dev.backchain.study.alloc;

import java.util.ArrayList;
import java.util.List;

/**
 * The heap at one moment.
 *
 * @param used what is handed out, by address, with neighbours joined
 */
public record MemoryMap(long heapBytes, List<Extent> used) {
    /** A hole below this size is a sliver. */
    public static final int SLIVER_BYTES = 64;

    public MemoryMap {
        used = List.copyOf(used);
    }

    static MemoryMap of(long heapBytes, List<Extent> blocksByAddress) {
        List<Extent> joined = new ArrayList<>();
        for (Extent block : blocksByAddress) {
            int last = joined.size() - 1;
            if (last >= 0 && joined.get(last).end() == block.offset()) {
                joined.set(
                        last,
                        new Extent(joined.get(last).offset(), joined.get(last).bytes() + block.bytes()));
            } else {
                joined.add(block);
            }
        }
        return new MemoryMap(heapBytes, joined);
    }

    /** The free stretches below the last block in use. */
    public List<Extent> holes() {
        List<Extent> holes = new ArrayList<>();
        long end = 0;
        for (Extent extent : used) {
            if (extent.offset() > end) {
                holes.add(new Extent(end, extent.offset() - end));
            }
            end = extent.end();
        }
        return holes;
    }

    public long slivers() {
        return holes().stream().filter(hole -> hole.bytes() < SLIVER_BYTES).count();
    }

    /** The share of the bytes in use that lies in the lowest quarter of the heap. */
    public double frontShare() {
        long all = 0;
        long front = 0;
        for (Extent extent : used) {
            all += extent.bytes();
            front += Math.max(0, Math.min(extent.end(), heapBytes / 4) - extent.offset());
        }
        return all == 0 ? 0 : (double) front / all;
    }
}
