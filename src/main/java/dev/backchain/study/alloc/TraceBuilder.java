package dev.backchain.study.alloc;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.TextInput;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;

/** Collects a trace, and refuses what no program could have done. The caller adds the line to any error. */
final class TraceBuilder {
    private static final int MAX_WARNINGS = 5;

    private final List<String> warnings = new ArrayList<>();
    private final IntArrayList blocks = new IntArrayList();
    private final LongArrayList sizesBytes = new LongArrayList();
    private final Long2IntOpenHashMap blockOfId = new Long2IntOpenHashMap();
    private final LongArrayList ids = new LongArrayList();
    private final LongArrayList currentBytes = new LongArrayList();
    private long omittedWarnings;

    void allocate(long id, long bytes) {
        if (isLive(id)) {
            throw new InputException("block " + id + " is allocated again without having been freed");
        }
        set(id, bytes);
    }

    void reallocate(long id, long bytes) {
        if (bytes > 0) {
            set(id, bytes);
        } else if (isLive(id)) {
            free(id);
        }
    }

    void free(long id) {
        if (!knows(id)) {
            throw new InputException("unknown id " + id + ": no such block was allocated");
        }
        if (!isLive(id)) {
            throw new InputException("double free: block " + id + " is already freed");
        }
        set(id, MallocTrace.FREE);
    }

    boolean knows(long id) {
        return blockOfId.containsKey(id);
    }

    /** Adds a warning about the line that was read last. */
    void warn(TextInput input, String text) {
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(input.name() + ":" + input.lineNumber() + ": warning: " + text);
        } else {
            omittedWarnings++;
        }
    }

    int operations() {
        return blocks.size();
    }

    MallocTrace build(String name) {
        return build(name, List.of());
    }

    /** {@code typed} has an entry for each block, or none at all. */
    MallocTrace build(String name, List<MallocTrace.TypedBlock> typed) {
        if (omittedWarnings > 0) {
            warnings.add(name + ": " + Numbers.count(omittedWarnings, "more warning"));
        }
        return new MallocTrace(name, blocks, sizesBytes, ids, typed, List.copyOf(warnings));
    }

    private boolean isLive(long id) {
        return blockOfId.containsKey(id) && currentBytes.getLong(blockOfId.get(id)) != MallocTrace.FREE;
    }

    /** Sets a block's size, whether or not the block exists. */
    void set(long id, long bytes) {
        if (operations() == MallocTrace.MAX_OPERATIONS) {
            throw new InputException("a trace may have at most " + MallocTrace.MAX_OPERATIONS + " operations");
        }
        int block = blockOfId.getOrDefault(id, ids.size());
        if (block == ids.size()) {
            blockOfId.put(id, block);
            ids.add(id);
            currentBytes.add(MallocTrace.FREE);
        }
        blocks.add(block);
        sizesBytes.add(bytes);
        currentBytes.set(block, bytes);
    }
}
