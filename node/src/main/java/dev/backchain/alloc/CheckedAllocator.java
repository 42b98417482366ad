package dev.backchain.alloc;

import dev.backchain.plugin.PlugInCode;
import dev.backchain.plugin.PlugInException;
import java.util.BitSet;
import java.util.function.Supplier;

/** Holds a user's allocator to the contract. Overlapping blocks would otherwise show only much later, as a damaged heap. */
final class CheckedAllocator implements Allocator {
    private final String subject;
    private final PlugInCode code = new PlugInCode();
    private final Allocator allocator;
    private final BitSet unitsInUse = new BitSet();
    private long capacityBytes;

    CheckedAllocator(AllocatorPlan plan, Memory memory, AllocatorSettings settings) {
        this.subject = Allocators.PLANS.describe(plan);
        code.add(subject, plan);
        this.allocator = call(() -> plan.create(memory, settings));
        code.add(subject, allocator);
    }

    @Override
    public long allocate(long bytes) {
        long offset = call(() -> allocator.allocate(bytes));
        return offset == FULL ? FULL : take(offset, bytes, capacityBytes);
    }

    @Override
    public void free(long offset, long bytes) {
        unitsInUse.clear(Units.of(offset), Units.of(offset + bytes));
        run(() -> allocator.free(offset, bytes));
    }

    @Override
    public void grow(long newCapacityBytes) {
        capacityBytes = newCapacityBytes;
        run(() -> allocator.grow(newCapacityBytes));
    }

    @Override
    public long usedBytes() {
        return call(allocator::usedBytes);
    }

    @Override
    public long maxRequestBytes() {
        return call(allocator::maxRequestBytes);
    }

    @Override
    public long examinedBlocks() {
        return call(allocator::examinedBlocks);
    }

    @Override
    public int headerBytes() {
        return call(allocator::headerBytes);
    }

    @Override
    public long freeBlockBytes(long offset) {
        return call(() -> allocator.freeBlockBytes(offset));
    }

    @Override
    public Compaction compact() {
        Compaction compaction = call(allocator::compact);
        unitsInUse.clear();
        return new Compaction() {
            @Override
            public long place(long offset, long bytes) {
                return take(call(() -> compaction.place(offset, bytes)), bytes, offset + bytes);
            }

            @Override
            public void finish() {
                run(compaction::finish);
            }
        };
    }

    private long take(long offset, long bytes, long endBytes) {
        String fault = "";
        if (offset % UNIT_BYTES != 0) {
            fault = "is not a multiple of " + UNIT_BYTES;
        } else if (offset < 0 || offset > endBytes - bytes) {
            fault = "is not within the first " + endBytes + " bytes";
        } else if (!unitsInUse.get(Units.of(offset), Units.of(offset + bytes)).isEmpty()) {
            fault = "overlaps a block in use";
        }
        if (!fault.isEmpty()) {
            throw new PlugInException(
                    subject, "placed " + bytes + " bytes at the offset " + offset + ", which " + fault);
        }
        unitsInUse.set(Units.of(offset), Units.of(offset + bytes));
        return offset;
    }

    private void run(Runnable action) {
        call(() -> {
            action.run();
            return action;
        });
    }

    private <T> T call(Supplier<T> action) {
        try {
            return action.get();
        } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
            code.throwIfResponsible(e);
            throw new PlugInException(subject, e, "");
        }
    }
}
