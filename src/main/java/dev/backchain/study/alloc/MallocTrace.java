package dev.backchain.study.alloc;

import dev.backchain.text.TextInput;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.List;

/**
 * A valid sequence of requests and frees. Each operation sets the size of one block, so a request for a block that
 * exists replaces it. Blocks are numbered from 0 without gaps, whatever their ids in the file.
 */
public final class MallocTrace {
    public static final int MAX_OPERATIONS = 50_000_000;

    /** The size that a free sets. */
    static final long FREE = -1;

    /** A request of {@code --ops}, in the user's own words. */
    record TypedBlock(String name, String size) {}

    private final String name;
    private final int[] blocks;
    private final long[] sizesBytes;
    private final long[] ids;
    private final List<TypedBlock> typed;
    private final List<String> warnings;

    MallocTrace(
            String name,
            IntList blocks,
            LongList sizesBytes,
            LongList ids,
            List<TypedBlock> typed,
            List<String> warnings) {
        this.warnings = warnings;
        this.name = name;
        this.blocks = blocks.toIntArray();
        this.sizesBytes = sizesBytes.toLongArray();
        this.ids = ids.toLongArray();
        this.typed = typed;
    }

    /** Reads a {@code .rep} file or an mtrace log. */
    public static MallocTrace read(InputFile file) {
        try (TextInput input = file.text()) {
            return file.kind() == InputKind.MTRACE ? MtraceReader.read(input) : RepReader.read(input);
        }
    }

    /** Warnings about the file, each with its line. */
    public List<String> warnings() {
        return warnings;
    }

    public String name() {
        return name;
    }

    public int operations() {
        return blocks.length;
    }

    /** The most that is live at once, in whole units, leaving out requests that no heap can meet. */
    long peakBytes(long unitBytes) {
        long maxBytes = AllocatorSetup.maxHeapBytes(unitBytes);
        int[] units = new int[ids.length];
        long liveUnits = 0;
        long peakUnits = 0;
        for (int operation = 0; operation < blocks.length; operation++) {
            long bytes = sizesBytes[operation];
            int now = bytes == FREE || bytes > maxBytes ? 0 : (int) ((Math.max(bytes, 1) - 1) / unitBytes + 1);
            liveUnits += now - units[blocks[operation]];
            units[blocks[operation]] = now;
            peakUnits = Math.max(peakUnits, liveUnits);
        }
        return Math.min(peakUnits, maxBytes / unitBytes) * unitBytes;
    }

    /** The sizes of {@code --ops} as they were typed. Other traces have none. */
    public List<String> typedSizes() {
        return typed.stream().map(TypedBlock::size).toList();
    }

    int blockCount() {
        return ids.length;
    }

    int block(int operation) {
        return blocks[operation];
    }

    long bytes(int operation) {
        return sizesBytes[operation];
    }

    String blockName(int block) {
        return typed.isEmpty() ? "#" + ids[block] : typed.get(block).name();
    }

    String typedSize(int operation) {
        return typed.isEmpty()
                ? Long.toString(sizesBytes[operation])
                : typed.get(blocks[operation]).size();
    }
}
