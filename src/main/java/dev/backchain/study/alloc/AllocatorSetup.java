package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Allocators;
import dev.backchain.config.InputException;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.util.List;
import java.util.stream.Stream;

/**
 * An allocator and the size of its heap, which does not grow.
 *
 * @param heapBytes rounded down to whole units
 * @param partitionBytes block sizes for {@code partitions}
 */
public record AllocatorSetup(String allocator, long heapBytes, List<Long> partitionBytes) {
    public AllocatorSetup {
        heapBytes &= -Allocator.UNIT_BYTES;
        partitionBytes = List.copyOf(partitionBytes);
    }

    /** A power of two that is at least {@code minBytes} and four times the trace's peak, within the limit. */
    public static long roomyHeapBytes(MallocTrace trace, long minBytes) {
        long wanted = Math.min(Allocators.MAX_DETACHED_BYTES, Math.max(minBytes, 4 * trace.peakBytes()));
        return Long.highestOneBit(2 * wanted - 1);
    }

    /** Reads a size that an allocator could be asked for; {@code what} is its name in messages. */
    public static long size(String what, String text, long minBytes) {
        long bytes = Sizes.parse(text.strip());
        if (bytes < minBytes || bytes > Allocators.MAX_DETACHED_BYTES) {
            throw new InputException(what + " must be from " + minBytes + " to "
                    + Sizes.format(Allocators.MAX_DETACHED_BYTES) + ", not " + Suggest.quote(text));
        }
        return bytes;
    }

    /** Reads allocators' names, among which may be {@code all}. */
    public static List<String> names(List<String> given) {
        return given.stream()
                .map(String::strip)
                .flatMap(name -> name.equalsIgnoreCase("all")
                        ? Allocators.distinctNames().stream()
                        : Stream.of(Suggest.choose("allocator", name, Allocators.names())))
                .distinct()
                .toList();
    }

    Allocator create() {
        Allocator made = Allocators.createDetached(allocator, partitionBytes);
        made.grow(heapBytes);
        return made;
    }
}
