package dev.backchain.heap;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Arena;

/** An arena and its allocator, counted in words. It starts small and grows up to a limit. */
public final class Space {
    static final int FULL = -1;

    private static final long FIRST_BYTES = 4096;
    private static final int BLOCKS_PER_JVM_CHECK = 1024;

    /** The sizes from which {@link #growthBytes} changes its rule. */
    private static final long MEDIUM_ARENA_BYTES = 2 << 20;

    private static final long LARGE_ARENA_BYTES = 8 << 20;
    private static final long ARRAY_HEADER_ALLOWANCE_BYTES = 64;

    /** A shift replaces a division here, because the JVM's C1 compiler divides longs with a slow call. */
    private static final int WORD_SHIFT = Integer.numberOfTrailingZeros(Arena.WORD_BYTES);

    private final Arena arena;
    private Allocator allocator;
    private final long limitBytes;
    private long capacityBytes;
    private long peakBytes;
    private final JvmRoom jvm;
    private int blocksAllowed = BLOCKS_PER_JVM_CHECK;
    private int reportedBlocks;
    private int unreportedBlocks;
    private boolean refusedByJvm;

    public Space(Arena arena, Allocator allocator, long limitBytes) {
        this(arena, allocator, limitBytes, JvmRoom.UNLIMITED);
    }

    public Space(Arena arena, Allocator allocator, long limitBytes, JvmRoom jvm) {
        this.jvm = jvm;
        this.arena = arena;
        this.allocator = allocator;
        this.limitBytes = Math.min(limitBytes, Arena.MAX_BYTES) & -Allocator.UNIT_BYTES;
    }

    public long usedBytes() {
        return allocator.usedBytes();
    }

    public long peakBytes() {
        return peakBytes;
    }

    public long capacityBytes() {
        return capacityBytes;
    }

    public long limitBytes() {
        return limitBytes;
    }

    public JvmRoom jvm() {
        return jvm;
    }

    /** Whether the last request that failed did so because of the JVM, and not because of the limit. */
    public boolean wasRefusedByJvm() {
        return refusedByJvm;
    }

    /** Call with 1 for a new block and -1 for a freed one. The JVM is told the total only now and then. */
    void countBlock(int change) {
        unreportedBlocks += change;
        if (unreportedBlocks == BLOCKS_PER_JVM_CHECK || unreportedBlocks == -BLOCKS_PER_JVM_CHECK) {
            reportedBlocks += unreportedBlocks;
            unreportedBlocks = 0;
            jvm.noteBlocks(reportedBlocks);
        }
    }

    /** Whether the JVM has room for the tables outside the arena to hold so many blocks. */
    boolean allowsBlocks(int count) {
        if (count > blocksAllowed) {
            refusedByJvm = !jvm.allowsBlocks(BLOCKS_PER_JVM_CHECK);
            blocksAllowed += refusedByJvm ? 0 : BLOCKS_PER_JVM_CHECK;
        }
        return count <= blocksAllowed;
    }

    /** A larger block would not fit even if the space were empty. */
    long maxRequestBytes() {
        return Math.min(limitBytes, allocator.maxRequestBytes());
    }

    public void notePeak() {
        peakBytes = Math.max(peakBytes, allocator.usedBytes());
    }

    void replaceAllocator(Allocator other) {
        if (capacityBytes > 0) {
            throw new IllegalStateException("the heap is already in use");
        }
        allocator = other;
    }

    Arena arena() {
        return arena;
    }

    /** Returns the first word of a block, or {@link #FULL}. */
    int allocate(long words) {
        long bytes = words * Arena.WORD_BYTES;
        long offset;
        while ((offset = allocator.allocate(bytes)) == Allocator.FULL) {
            if (!grow(bytes)) {
                return FULL;
            }
        }
        notePeak();
        return (int) (offset >>> WORD_SHIFT);
    }

    void free(int start, int words) {
        allocator.free((long) start * Arena.WORD_BYTES, (long) words * Arena.WORD_BYTES);
    }

    Allocator.Compaction compact() {
        return allocator.compact();
    }

    private boolean grow(long wantedBytes) {
        refusedByJvm = false;
        if (capacityBytes == limitBytes || wantedBytes > maxRequestBytes()) {
            return false;
        }
        long wanted = capacityBytes + Math.max(growthBytes(), wantedBytes + Allocator.UNIT_BYTES);
        long grown = Math.min(wanted & -Allocator.UNIT_BYTES, limitBytes);
        refusedByJvm = !jvm.growArray(capacityBytes, grown, () -> arena.ensure(grown));
        if (refusedByJvm) {
            return false;
        }
        allocator.grow(grown);
        capacityBytes = grown;
        return true;
    }

    /** How much to add when the arena is full. */
    private long growthBytes() {
        if (capacityBytes < MEDIUM_ARENA_BYTES) {
            // Growing copies the arena, so doubling keeps the number of copies small.
            return Math.max(capacityBytes, FIRST_BYTES);
        }
        if (capacityBytes < LARGE_ARENA_BYTES) {
            // An array of exactly a power of two would, with its header, take one more region of the JVM's heap.
            return capacityBytes - ARRAY_HEADER_ALLOWANCE_BYTES;
        }
        // Doubling a large arena would leave too much of it unused.
        return capacityBytes / 4;
    }
}
