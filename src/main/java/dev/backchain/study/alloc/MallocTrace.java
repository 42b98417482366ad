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

    private final String name;
    private final int[] blocks;
    private final long[] sizesBytes;
    private final long[] ids;
    private final long peakBytes;
    private final List<String> warnings;

    MallocTrace(String name, IntList blocks, LongList sizesBytes, LongList ids, long peakBytes, List<String> warnings) {
        this.warnings = warnings;
        this.name = name;
        this.blocks = blocks.toIntArray();
        this.sizesBytes = sizesBytes.toLongArray();
        this.ids = ids.toLongArray();
        this.peakBytes = peakBytes;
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
    public long peakBytes() {
        return peakBytes;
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

    long id(int block) {
        return ids[block];
    }
}
