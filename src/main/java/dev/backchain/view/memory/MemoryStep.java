package dev.backchain.view.memory;

import dev.backchain.study.alloc.BlockMap;
import dev.backchain.study.alloc.Extent;
import dev.backchain.study.alloc.HeapAction;
import dev.backchain.study.alloc.HeapAction.Merge;
import dev.backchain.study.alloc.HeapAction.Search;
import dev.backchain.study.alloc.HeapAction.Split;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/**
 * One step of {@code alloc}, {@code swap} or {@code overlays}, as {@code --steps} prints it and the report draws it.
 *
 * @param text what was asked, and what came of it
 * @param map the memory afterwards
 */
public record MemoryStep(long number, String text, List<HeapAction> actions, BlockMap map) {
    private static final String INDENT = "   ";
    private static final int MAX_LISTED_BLOCKS = 8;

    public void print(PrintWriter out, LongFunction<String> size) {
        out.println(text);
        actions.forEach(action -> out.println(INDENT + describe(action, size)));
        out.println(line(map, size));
    }

    /** {@code [offset: owner bytes]} for each block, and dots for what is left out. */
    public static String line(BlockMap map, LongFunction<String> size) {
        StringBuilder line = new StringBuilder(INDENT);
        long end = 0;
        for (BlockMap.Part part : map.parts()) {
            line.append(part.extent().offset() > end ? "... " : "");
            line.append("[" + size.apply(part.extent().offset()) + ": " + part.owner() + " "
                    + size.apply(part.extent().bytes()) + "]");
            end = part.extent().end();
        }
        return line + (end < map.heapBytes() ? " ..." : "");
    }

    public static String describe(HeapAction action, LongFunction<String> size) {
        if (action instanceof Split split) {
            Extent whole = new Extent(
                    split.low().offset(), split.low().bytes() + split.high().bytes());
            return "split " + block(whole, size) + " into "
                    + size.apply(split.low().bytes()) + " and "
                    + size.apply(split.high().bytes());
        }
        if (action instanceof Merge merge) {
            return "merge " + block(merge.low(), size) + " and " + block(merge.high(), size) + " into "
                    + size.apply(merge.low().bytes() + merge.high().bytes());
        }
        List<Extent> examined = ((Search) action).examined();
        int more = examined.size() - MAX_LISTED_BLOCKS;
        return examined.stream()
                .limit(MAX_LISTED_BLOCKS)
                .map(extent -> block(extent, size))
                .collect(Collectors.joining(", ", "examine ", more > 0 ? ", and " + more + " more" : ""));
    }

    private static String block(Extent extent, LongFunction<String> size) {
        return size.apply(extent.bytes()) + " at " + size.apply(extent.offset());
    }
}
