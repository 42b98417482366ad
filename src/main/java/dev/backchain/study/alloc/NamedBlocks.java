package dev.backchain.study.alloc;

import dev.backchain.alloc.Allocator;
import dev.backchain.study.alloc.BlockMap.Kind;
import dev.backchain.study.alloc.BlockMap.Part;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A heap of blocks with names, which an allocator places. Offsets are where blocks start, with their headers. */
public final class NamedBlocks {
    /** Past this many free blocks in a row, the rest of them count as one. No buddy system has so many. */
    private static final int MAX_FREE_RUN = 64;

    /** Splits and merges are looked for this many blocks to each side of a change, so that a step takes bounded time. */
    private static final int WATCHED_BLOCKS = 200;

    private final Allocator allocator;
    private final long heapBytes;
    private final boolean isBuiltIn;
    private final @Nullable HeapWatcher watcher;
    private final Map<String, Part> byName = new HashMap<>();
    private final NavigableMap<Long, Part> byOffset = new TreeMap<>();
    private long lastChangeOffset;
    private long highWaterBytes;

    public NamedBlocks(AllocatorSetup setup) {
        this(setup, false);
    }

    /** {@code isWatched} keeps a record for {@link #takeActions}, which takes time. */
    public NamedBlocks(AllocatorSetup setup, boolean isWatched) {
        watcher = isWatched ? new HeapWatcher() : null;
        allocator = watcher == null ? setup.create(true) : setup.createWatched(watcher);
        heapBytes = setup.heapBytes();
        isBuiltIn = setup.isBuiltIn();
        changedAt(0);
    }

    /**
     * Returns where the block starts, or {@link Allocator#FULL}. As with {@code realloc}, an older block of this name is
     * freed once the new one has a place.
     */
    public long place(String name, long bytes) {
        long usedBefore = allocator.usedBytes();
        long offset = allocator.allocate(Math.max(bytes, 1));
        if (offset == Allocator.FULL) {
            changedAt(lastChangeOffset);
            return offset;
        }
        Extent extent = new Extent(offset - allocator.headerBytes(), Math.max(1, allocator.usedBytes() - usedBefore));
        Part block = new Part(Kind.USED, name, extent, bytes);
        byOffset.put(extent.offset(), block);
        highWaterBytes = Math.max(highWaterBytes, extent.end());
        changedAt(extent.offset());
        remove(name);
        byName.put(name, block);
        lastChangeOffset = extent.offset();
        return extent.offset();
    }

    /** Returns where the block started, or {@link Allocator#FULL} if there is no such block. */
    public long remove(String name) {
        Part block = byName.remove(name);
        if (block == null) {
            return Allocator.FULL;
        }
        long offset = block.extent().offset();
        byOffset.remove(offset);
        allocator.free(offset + allocator.headerBytes(), Math.max(block.requestedBytes(), 1));
        changedAt(offset);
        return offset;
    }

    /** The searches, splits and merges since the last call. */
    public List<HeapAction> takeActions() {
        return watcher == null ? List.of() : watcher.takeActions();
    }

    public long freeBytes() {
        return heapBytes - allocator.usedBytes();
    }

    /** The highest end that any block has had. */
    public long highWaterBytes() {
        return highWaterBytes;
    }

    public BlockMap map() {
        return map(0, heapBytes);
    }

    /** So many blocks in use to each side of the last change; all of them if they are no more than twice that. */
    BlockMap mapNearChange(int blocks) {
        if (byOffset.size() <= 2 * blocks) {
            return map();
        }
        Extent low = farthest(byOffset.headMap(lastChangeOffset, false).descendingMap(), blocks);
        Extent high = farthest(byOffset.tailMap(lastChangeOffset, true), blocks);
        return map(low == null ? 0 : low.offset(), high == null ? heapBytes : high.end());
    }

    boolean contains(String name) {
        return byName.containsKey(name);
    }

    public int headerBytes() {
        return allocator.headerBytes();
    }

    long examinedBlocks() {
        return allocator.examinedBlocks();
    }

    private void changedAt(long offset) {
        lastChangeOffset = offset;
        if (watcher != null) {
            watcher.update(mapNearChange(WATCHED_BLOCKS).parts(), offset);
        }
    }

    /** The last of so many blocks on one side, or null if no block lies beyond them. */
    private static @Nullable Extent farthest(Map<Long, Part> side, int blocks) {
        Iterator<Part> outwards = side.values().iterator();
        Extent last = null;
        for (int count = 0; count < blocks && outwards.hasNext(); count++) {
            last = outwards.next().extent();
        }
        return outwards.hasNext() ? last : null;
    }

    private BlockMap map(long from, long to) {
        List<Part> parts = new ArrayList<>();
        long end = from;
        for (Part part : byOffset.subMap(from, to).values()) {
            addFree(parts, end, part.extent().offset());
            parts.add(part);
            end = part.extent().end();
        }
        addFree(parts, end, to);
        return new BlockMap(heapBytes, parts);
    }

    /** A built-in allocator that names no size has merged the whole gap. Of a user's allocator, that is not known. */
    private void addFree(List<Part> parts, long from, long to) {
        long offset = from;
        for (int run = 0; offset < to; run++) {
            boolean isRest = run == MAX_FREE_RUN;
            long told = isRest ? 0 : Math.min(allocator.freeBlockBytes(offset), to - offset);
            Kind kind = told > 0 || (isBuiltIn && !isRest) ? Kind.FREE : Kind.FREE_STRETCH;
            Extent extent = new Extent(offset, told > 0 ? told : to - offset);
            parts.add(new Part(kind, isRest ? "more free blocks" : "free", extent, 0));
            offset = extent.end();
        }
    }
}
