package dev.backchain.study.alloc;

import dev.backchain.alloc.SearchListener;
import dev.backchain.study.alloc.BlockMap.Kind;
import dev.backchain.study.alloc.BlockMap.Part;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Works out what an allocator did, by comparing its blocks before and after: a border that has gone is a merge, and a
 * new one is a split. So allocators need no code to report either, and a user's allocator is covered too.
 */
final class HeapWatcher implements SearchListener {
    /** Every block, as it was last seen. */
    private final NavigableMap<Long, Part> known = new TreeMap<>();

    private final List<Extent> examined = new ArrayList<>();

    /** Next fit stops when it is back at a free block that it has met, and does not examine that again. */
    private final Set<Long> metOffsets = new HashSet<>();

    private final List<HeapAction> actions = new ArrayList<>();

    @Override
    public void examined(long offset, long bytes) {
        if (metOffsets.add(offset)) {
            examined.add(new Extent(offset, bytes));
        }
    }

    @Override
    public void steppedOver(long blocks, long endOffset) {
        List<Extent> passed = new ArrayList<>();
        for (Part part : known.headMap(endOffset, false).descendingMap().values()) {
            if (passed.size() == blocks) {
                break;
            }
            passed.add(part.extent());
        }
        Collections.reverse(passed);
        examined.addAll(passed);
    }

    /** Takes the blocks around the one at {@code offset}, which has just been placed or freed. */
    void update(List<Part> now, long offset) {
        if (!examined.isEmpty()) {
            actions.add(new HeapAction.Search(List.copyOf(examined)));
            examined.clear();
            metOffsets.clear();
        }
        NavigableMap<Long, Part> stretch =
                known.subMap(now.get(0).extent().offset(), true, end(now, now.size() - 1), false);
        compare(List.copyOf(stretch.values()), now, offset);
        stretch.clear();
        now.forEach(part -> known.put(part.extent().offset(), part));
    }

    /** What has happened since the last call. */
    List<HeapAction> takeActions() {
        List<HeapAction> taken = List.copyOf(actions);
        actions.clear();
        return taken;
    }

    /** Walks both lists, and stops at each border that they share. */
    private void compare(List<Part> before, List<Part> after, long offset) {
        List<HeapAction> splits = new ArrayList<>();
        int oldFrom = 0;
        int newFrom = 0;
        for (int oldAt = 0, newAt = 0; oldAt < before.size() && newAt < after.size(); ) {
            int order = Long.compare(end(before, oldAt), end(after, newAt));
            oldAt += order <= 0 ? 1 : 0;
            newAt += order >= 0 ? 1 : 0;
            if (order == 0) {
                List<Part> oldParts = before.subList(oldFrom, oldAt);
                List<Part> newParts = after.subList(newFrom, newAt);
                if (oldParts.size() + newParts.size() > 2 && areBlocks(oldParts) && areBlocks(newParts)) {
                    addMerges(oldParts, offset);
                    addSplits(newParts, splits);
                }
                oldFrom = oldAt;
                newFrom = newAt;
            }
        }
        // An allocator that puts off merging does it before it searches again, and so before it splits.
        actions.addAll(splits);
    }

    /** Grows outwards from the freed block. A neighbour of the same size goes first, because that is a buddy. */
    private void addMerges(List<Part> parts, long offset) {
        int low = parts.size() - 1;
        while (low > 0 && parts.get(low).extent().offset() > offset) {
            low--;
        }
        int high = low;
        while (high - low < parts.size() - 1) {
            Extent merged = span(parts, low, high);
            boolean upwards = low == 0
                    || (high + 1 < parts.size() && parts.get(high + 1).extent().bytes() == merged.bytes());
            actions.add(
                    upwards
                            ? new HeapAction.Merge(merged, parts.get(++high).extent())
                            : new HeapAction.Merge(parts.get(--low).extent(), merged));
        }
    }

    /** Cuts the highest part off first. For a buddy system that gives the halvings, in their order. */
    private static void addSplits(List<Part> parts, List<HeapAction> splits) {
        for (int last = parts.size() - 1; last > 0; last--) {
            splits.add(new HeapAction.Split(
                    span(parts, 0, last - 1), parts.get(last).extent()));
        }
    }

    private static boolean areBlocks(List<Part> parts) {
        return parts.stream().noneMatch(part -> part.kind() == Kind.FREE_STRETCH);
    }

    private static Extent span(List<Part> parts, int first, int last) {
        long offset = parts.get(first).extent().offset();
        return new Extent(offset, end(parts, last) - offset);
    }

    private static long end(List<Part> parts, int index) {
        return parts.get(index).extent().end();
    }
}
