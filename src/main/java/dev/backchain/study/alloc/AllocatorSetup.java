package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.AllocatorPlan;
import dev.backchain.alloc.AllocatorSettings;
import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.SearchListener;
import dev.backchain.alloc.SparseMemory;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.InstalledPlans;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An allocator and the size of its heap, which does not grow.
 *
 * @param heapBytes rounded down to whole units
 * @param unitBytes every block is a multiple of this
 * @param partitionBytes block sizes for {@code partitions}
 */
public record AllocatorSetup(
        String allocator, long heapBytes, long unitBytes, List<Long> partitionBytes, Map<String, String> options) {
    public static final long MAX_UNIT_BYTES = 16 << 20;

    public AllocatorSetup {
        heapBytes -= heapBytes % unitBytes;
        partitionBytes = List.copyOf(partitionBytes);
    }

    public AllocatorSetup(String allocator, long heapBytes, List<Long> partitionBytes) {
        this(allocator, heapBytes, Allocator.UNIT_BYTES, partitionBytes, Map.of());
    }

    /** Allocators count units in an int, so a small unit means a small heap. */
    public static long maxHeapBytes(long unitBytes) {
        return Math.min(Allocators.MAX_DETACHED_BYTES, UnitScale.MAX_UNITS * unitBytes);
    }

    /** A power of two of units that is at least {@code minBytes} and four times the trace's peak, within the limit. */
    public static long roomyHeapBytes(MallocTrace trace, long minBytes, long unitBytes) {
        long wanted = Math.min(maxHeapBytes(unitBytes), Math.max(minBytes, 4 * trace.peakBytes(unitBytes)));
        long units = (wanted + unitBytes - 1) / unitBytes;
        return Math.min(maxHeapBytes(unitBytes), Long.highestOneBit(2 * units - 1) * unitBytes);
    }

    /** Reads a size that an allocator could be asked for; {@code what} is its name in messages. */
    public static long size(String what, String text, long minBytes) {
        return size(what, text, minBytes, Allocators.MAX_DETACHED_BYTES);
    }

    public static long size(String what, String text, long minBytes, long maxBytes) {
        long bytes = Sizes.parse(text.strip());
        if (bytes < minBytes || bytes > maxBytes) {
            throw new InputException(what + " must be from " + Sizes.format(minBytes) + " to " + Sizes.format(maxBytes)
                    + ", not " + Suggest.quote(text));
        }
        return bytes;
    }

    /** Reads allocators' names, among which may be {@code all}. */
    public static List<String> names(List<String> given) {
        return given.stream()
                .map(String::strip)
                .flatMap(name -> name.equalsIgnoreCase("all")
                        ? Allocators.distinctNames().stream()
                        : Stream.of(plan(name).name()))
                .distinct()
                .toList();
    }

    /** Throws {@link InputException} for a key that none of these allocators has, or a value that one refuses. */
    public static void checkOptions(List<String> allocators, Map<String, String> options) {
        List<AllocatorPlan> plans =
                allocators.stream().map(AllocatorSetup::plan).toList();
        for (String key : options.keySet()) {
            if (plans.stream().noneMatch(plan -> plan.options().contains(key))) {
                throw new InputException("none of these allocators has the option " + Suggest.quote(key));
            }
        }
        plans.forEach(plan -> ChosenPlans.checkPlan(Allocators.PLANS.describe(plan), plan, options, 1));
    }

    /** {@code isChecked} holds a user's allocator to the contract, which is too slow for timing it. */
    Allocator create(boolean isChecked) {
        return scaleAndGrow(
                isChecked
                        ? Allocators.create(plan(allocator), new SparseMemory(), settings())
                        : plan(allocator).create(new SparseMemory(), settings()));
    }

    Allocator createWatched(SearchListener listener) {
        return scaleAndGrow(
                Allocators.createWatched(plan(allocator), new SparseMemory(), settings(), scale().wrap(listener)));
    }

    boolean isBuiltIn() {
        return Allocators.PLANS.builtIn().contains(plan(allocator));
    }

    private UnitScale scale() {
        return new UnitScale(unitBytes);
    }

    private AllocatorSettings settings() {
        return new AllocatorSettings(
                partitionBytes.stream().map(scale()::toAllocator).toList(), options, Set.of());
    }

    private Allocator scaleAndGrow(Allocator made) {
        Allocator scaled = scale().wrap(made);
        scaled.grow(heapBytes);
        return scaled;
    }

    private static AllocatorPlan plan(String name) {
        return InstalledPlans.choose(Allocators.PLANS, name);
    }
}
