package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Prints each operation and the memory map after it, as {@code [offset: owner bytes]} for each block. */
public final class StepPrinter {
    /** A large heap is shown only so many blocks to each side of the last change. */
    private static final int NEARBY_BLOCKS = 50;

    /** Past this many free blocks in a row, the rest of them are drawn as one. */
    private static final int MAX_FREE_RUN = 32;

    private record Block(long id, Extent extent) {}

    private final MallocTrace trace;
    private final long heapBytes;
    private final AllocPlayer player;
    private final NavigableMap<Long, Block> blocks = new TreeMap<>();
    private long focus;

    private StepPrinter(MallocTrace trace, AllocatorSetup setup) {
        this.trace = trace;
        this.heapBytes = setup.heapBytes();
        this.player = new AllocPlayer(trace, setup);
    }

    public static void print(MallocTrace trace, AllocatorSetup setup, PrintWriter out) {
        StepPrinter steps = new StepPrinter(trace, setup);
        out.println(setup.allocator());
        out.println("   " + steps.map());
        // An error means that the reader, such as head, has gone.
        while (steps.player.hasNext() && !out.checkError()) {
            out.println(steps.step());
            out.println("   " + steps.map());
        }
    }

    private String step() {
        int block = trace.block(player.played);
        long bytes = trace.bytes(player.played);
        long examinedBefore = player.allocator.examinedBlocks();
        Extent before = player.extent(block);
        long offset = player.next();
        Extent after = player.extent(block);
        if (before != null) {
            blocks.remove(before.offset());
        }
        if (after != null) {
            blocks.put(after.offset(), new Block(trace.id(block), after));
        }
        focus = offset == Allocator.FULL ? focus : offset;
        String start = player.played + ". ";
        if (bytes == MallocTrace.FREE) {
            return start + "free #" + trace.id(block) + (before == null ? ", which was never placed" : " at " + offset);
        }
        return start + (before == null ? "allocate #" : "reallocate #") + trace.id(block) + ", " + bytes + " bytes: "
                + (offset == Allocator.FULL ? "failed" : "at " + offset) + ", examined "
                + (player.allocator.examinedBlocks() - examinedBefore);
    }

    private String map() {
        if (blocks.size() <= 2 * NEARBY_BLOCKS) {
            return draw(blocks.values(), 0, heapBytes);
        }
        Block low = beyondNearby(blocks.headMap(focus, false).descendingMap().values());
        Block high = beyondNearby(blocks.tailMap(focus, true).values());
        long from =
                low.extent().offset() == blocks.firstKey() ? 0 : low.extent().offset();
        long to = high.extent().offset() == blocks.lastKey()
                ? heapBytes
                : high.extent().end();
        return (from > 0 ? "... " : "")
                + draw(blocks.subMap(from, to).values(), from, to)
                + (to < heapBytes ? " ..." : "");
    }

    /** The farthest of the nearby blocks on one side; with none on that side, the outermost block of the other. */
    private Block beyondNearby(Collection<Block> side) {
        Block farthest = (focus <= blocks.firstKey() ? blocks.firstEntry() : blocks.lastEntry()).getValue();
        int count = 0;
        for (Block block : side) {
            farthest = block;
            if (++count == NEARBY_BLOCKS) {
                break;
            }
        }
        return farthest;
    }

    private String draw(Collection<Block> shown, long from, long to) {
        StringBuilder line = new StringBuilder();
        long end = from;
        for (Block block : shown) {
            drawFree(line, end, block.extent().offset());
            drawBlock(
                    line,
                    block.extent().offset(),
                    "#" + block.id(),
                    block.extent().bytes());
            end = block.extent().end();
        }
        drawFree(line, end, to);
        return line.toString();
    }

    private void drawFree(StringBuilder line, long from, long to) {
        long offset = from;
        for (int run = 0; offset < to; run++) {
            long bytes = run < MAX_FREE_RUN ? player.allocator.freeBlockBytes(offset) : 0;
            bytes = bytes == 0 ? to - offset : bytes;
            drawBlock(line, offset, run < MAX_FREE_RUN ? "free" : "more free blocks", bytes);
            offset += bytes;
        }
    }

    private static void drawBlock(StringBuilder line, long offset, String owner, long bytes) {
        line.append('[')
                .append(offset)
                .append(": ")
                .append(owner)
                .append(' ')
                .append(bytes)
                .append(']');
    }
}
