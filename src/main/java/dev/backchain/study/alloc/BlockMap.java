package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * A stretch of a heap, block by block.
 *
 * @param parts by address, without gaps
 */
public record BlockMap(long heapBytes, List<Part> parts) {
    /** Past this many free blocks in a row, the rest of them count as one. */
    private static final int MAX_FREE_RUN = 32;

    /** One block. {@code owner} is the name of a block in use, or a word such as "free". */
    public record Part(String owner, Extent extent, boolean used) {}

    /** Asks the allocator for the free blocks between those in use, which must be sorted by address. */
    public static BlockMap of(Allocator allocator, long heapBytes, Collection<Part> used, long from, long to) {
        List<Part> parts = new ArrayList<>();
        long end = from;
        for (Part part : used) {
            addFree(parts, allocator, end, part.extent().offset());
            parts.add(part);
            end = part.extent().end();
        }
        addFree(parts, allocator, end, to);
        return new BlockMap(heapBytes, parts);
    }

    private static void addFree(List<Part> parts, Allocator allocator, long from, long to) {
        long offset = from;
        for (int run = 0; offset < to; run++) {
            long bytes = run < MAX_FREE_RUN ? allocator.freeBlockBytes(offset) : 0;
            bytes = bytes == 0 ? to - offset : bytes;
            parts.add(new Part(run < MAX_FREE_RUN ? "free" : "more free blocks", new Extent(offset, bytes), false));
            offset += bytes;
        }
    }
}
