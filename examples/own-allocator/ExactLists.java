import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.AllocatorPlan;
import dev.backchain.alloc.AllocatorSettings;
import dev.backchain.alloc.Memory;
import java.util.HashMap;
import java.util.Map;

/**
 * One list of free blocks for each exact size. A request takes the newest block of its size, or else unused space. Blocks are
 * never split or merged, which is quick, and wasteful when the sizes change.
 */
public final class ExactLists implements AllocatorPlan {
    @Override
    public String name() {
        return "example";
    }

    /** Compaction leaves no gaps. */
    @Override
    public long promisedBytes(long capacityBytes, AllocatorSettings settings) {
        return capacityBytes;
    }

    @Override
    public Allocator create(Memory memory, AllocatorSettings settings) {
        return new Lists(memory);
    }

    private static final class Lists implements Allocator {
        private static final int END = -1;

        /** The word of a free block that names the next one of its size. */
        private static final int NEXT = 0;

        private final Memory memory;

        /** By size in units: the unit at which the newest free block starts. */
        private final Map<Long, Integer> heads = new HashMap<>();

        private long capacityUnits;
        private long firstUnusedUnit;
        private long usedUnits;

        Lists(Memory memory) {
            this.memory = memory;
        }

        @Override
        public long allocate(long bytes) {
            long units = units(bytes);
            long start = heads.getOrDefault(units, END);
            if (start != END) {
                heads.put(units, memory.get((int) start, NEXT));
            } else if (units <= capacityUnits - firstUnusedUnit) {
                start = firstUnusedUnit;
                firstUnusedUnit += units;
            } else {
                return FULL;
            }
            usedUnits += units;
            return start * UNIT_BYTES;
        }

        @Override
        public void free(long offset, long bytes) {
            int start = (int) (offset / UNIT_BYTES);
            memory.set(start, NEXT, heads.getOrDefault(units(bytes), END));
            heads.put(units(bytes), start);
            usedUnits -= units(bytes);
        }

        @Override
        public void grow(long capacityBytes) {
            capacityUnits = capacityBytes / UNIT_BYTES;
        }

        @Override
        public long usedBytes() {
            return usedUnits * UNIT_BYTES;
        }

        @Override
        public Compaction compact() {
            heads.clear();
            firstUnusedUnit = 0;
            return new Compaction() {
                @Override
                public long place(long offset, long bytes) {
                    firstUnusedUnit += units(bytes);
                    return (firstUnusedUnit - units(bytes)) * UNIT_BYTES;
                }

                @Override
                public void finish() {
                    // All space from the first unused unit on is free.
                }
            };
        }

        private static long units(long bytes) {
            return (bytes + UNIT_BYTES - 1) / UNIT_BYTES;
        }
    }
}
